"""Builds a hub of varied sources. Its folder also holds their replies, so that it can be kept."""

import argparse
import multiprocessing
import os
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Self

from pydantic import BaseModel

from benchmarks.support.programs import CURRENT, Program
from benchmarks.support.resource_usage import Measure, measure
from benchmarks.support.targets import Targets, show
from benchmarks.workloads import endpoint, pa_digital
from benchmarks.workloads.sources import Source

_DESCRIPTION = "benchmark.json"


class Hub(BaseModel):
    """`provider` is the address that the sources name. Only a cluster's hub has a `namespace`."""

    folder: Path
    provider: str
    sources: list[Source]
    namespace: str = ""

    @classmethod
    def load(cls, folder: Path) -> Self:
        hub = cls.model_validate_json((folder / _DESCRIPTION).read_bytes())
        return hub.model_copy(update={"folder": folder.resolve()})

    def save(self) -> None:
        (self.folder / _DESCRIPTION).write_text(self.model_dump_json(), encoding="utf-8")

    @property
    def replies(self) -> Path:
        return self.folder / "replies"

    @property
    def state(self) -> Path:
        return self.folder / ".stook"

    @property
    def records(self) -> int:
        return sum(source.size for source in self.sources)

    @property
    def published(self) -> int:
        return sum(source.published for source in self.sources)

    def write_records(self) -> None:
        # A forked process has the vocabulary, which takes a second to make.
        with ProcessPoolExecutor(mp_context=multiprocessing.get_context("fork")) as pool:
            for writing in [pool.submit(each.write_records, self.replies) for each in self.sources]:
                writing.result()

    def run(self, title: str, targets: Targets, program: Program = CURRENT) -> Measure:
        """Run every source, embedded."""
        return run_hub(self.folder, title, self.records, self.published, targets, program)


@contextmanager
def provided(folder: Path, checkout: Path, sources: list[Source]) -> Iterator[Hub]:
    """Yield a new hub, and serve its sources' records meanwhile."""
    with endpoint.serving(folder / "replies") as url:
        hub = Hub(folder=folder, provider=url, sources=sources)
        pa_digital.write_hub(folder, checkout, url, {each.name: each.platform for each in sources})
        hub.write_records()
        hub.save()
        yield hub


def run_hub(
    folder: Path,
    title: str,
    records: int,
    published: int,
    targets: Targets,
    program: Program = CURRENT,
) -> Measure:
    os.sync()  # Or writing the workload out would take from the run's time.
    run = measure("run", "--hub", folder, program=program)
    show(
        f"{title}, {program.name}: {rate(records, run.seconds)}, "
        f"{run.processor_seconds:,.1f} s of processor, {run.megabytes:,.0f} MB of memory"
    )
    targets.exactly("Published", sum(line["published"] for line in run.lines), published)
    return run


def rate(records: int, seconds: float) -> str:
    return f"{records:,} records in {seconds:,.1f} s, {records / seconds:,.0f} a second"


def add_keep_option(
    parser: argparse.ArgumentParser, purpose: str = "keep the large hub for benchmarks.serving"
) -> None:
    parser.add_argument("--keep", type=_new_folder, metavar="DIR", help=purpose)


def _new_folder(text: str) -> Path:
    if Path(text).exists():
        raise argparse.ArgumentTypeError(f"{text} exists. Name a new folder")
    return Path(text).resolve()
