"""Times the profile contentdm against PA Digital's stylesheet for CONTENTdm, on real records.

STOOK_TEST_AGGREGATOR_MDX=… STOOK_TEST_DLTN_XSLT=… python -m benchmarks.crosswalk
"""

import argparse
import multiprocessing
import statistics
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from benchmarks.support.targets import Targets, show
from benchmarks.workloads import pa_digital, tennessee
from stook_records import Record
from stook_records.limits import BATCH_RECORDS
from stook_rules.crosswalk.engine import Owner
from stook_rules.transforms import apply_transform
from stook_runtime.chunks import chunks

_OWNER = Owner("tennessee", "Digital Library of Tennessee")
# The share of records that must come out with a title and a link, or else no real work was timed.
_LEAST_COMPLETE = 0.9


@dataclass(frozen=True)
class Timing:
    seconds: float
    complete: int


def _transform(folder: Path, path: str, records: list[Record]) -> Timing:
    apply_transform(folder, path, [], {}, _OWNER)  # This compiles the rules, which is not timed.
    seconds, complete = 0.0, 0
    for batch in chunks(records, BATCH_RECORDS):
        started = time.process_time()
        outputs = apply_transform(folder, path, batch, {}, _OWNER)
        seconds += time.process_time() - started
        texts = (each for each in outputs if isinstance(each, str))
        complete += sum("<dcterms:title" in e and "<edm:isShownAt" in e for e in texts)
    return Timing(seconds, complete)


def in_new_process(folder: Path, path: str, records: list[Record]) -> Timing:
    """A new process has empty caches, and has not yet read the cleaners' vocabularies."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_transform, folder, path, records).result()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    rounds = parser.parse_args().rounds
    rules, records = pa_digital.checkout(), tennessee.records(tennessee.checkout())
    show(f"{len(records):,} records, in batches of {BATCH_RECORDS}")

    ratios, complete = [], []
    with tempfile.TemporaryDirectory() as temporary:
        Path(temporary, "crosswalk.toml").write_text('profile = "contentdm"\n')
        for number in range(1, rounds + 1):
            theirs = in_new_process(rules, pa_digital.stylesheet("cdm_generic"), records)
            ours = in_new_process(Path(temporary), "crosswalk.toml", records)
            for name, timing in (("cdm_generic", theirs), ("the crosswalk", ours)):
                show(
                    f"Round {number}, {name}: {timing.seconds:.1f} s of processor time, "
                    f"{len(records) / timing.seconds:,.0f} records a second, "
                    f"{timing.complete:,} with a title and a link"
                )
                complete.append(timing.complete / len(records))
            ratios.append(theirs.seconds / ours.seconds)

    targets = Targets()
    targets.at_least("Share with a title and a link, at worst", min(complete), _LEAST_COMPLETE)
    targets.at_least("Times as fast as the stylesheet, median", statistics.median(ratios), 1)
    sys.exit(targets.exit_status)


if __name__ == "__main__":
    main()
