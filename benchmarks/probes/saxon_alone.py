"""Times the stylesheets alone, batched as in Stook, on every core: the limit of any pipeline."""

import multiprocessing
import os
import time
from collections.abc import Mapping
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from threading import Barrier

from benchmarks.probes.oai_list import pages
from benchmarks.workloads import pa_digital
from stook_records.limits import BATCH_RECORDS
from stook_rules.xml.namespaces import OAI
from stook_rules.xml.parsing import serialize
from stook_rules.xslt.stylesheet import load_stylesheet
from stook_runtime.chunks import chunks

_PREPARATION_SECONDS = 600


def run(endpoint: str, checkout: Path, sources: Mapping[str, str]) -> tuple[float, int]:
    """The seconds that it takes, apart from reading and compiling, and the number of outputs."""
    cores, context = os.cpu_count() or 1, multiprocessing.get_context("spawn")
    with context.Manager() as manager, ProcessPoolExecutor(cores, context) as pool:
        work = partial(_transform, endpoint, checkout, sources, manager.Barrier(cores), cores)
        seconds, outputs = zip(*pool.map(work, range(cores)), strict=True)
    return max(seconds), sum(outputs)


def _transform(
    endpoint: str, checkout: Path, sources: Mapping[str, str], start: Barrier, cores: int, core: int
) -> tuple[float, int]:
    batches = []
    for source, platform in sources.items():
        listed = pages(f"{endpoint}/{source}", "ListRecords")
        records = [serialize(record) for page in listed for record in page.iter(f"{OAI}record")]
        stylesheet = load_stylesheet(checkout, pa_digital.stylesheet(platform))
        batches += [(stylesheet, each) for each in chunks(records[core::cores], BATCH_RECORDS)]
    start.wait(_PREPARATION_SECONDS)
    started = time.perf_counter()
    outputs = sum(isinstance(e, str) for sheet, batch in batches for e in sheet.apply(batch))
    return time.perf_counter() - started, outputs
