"""Measures time, memory and disk of `stook run` on a hub of 46 sources, and a tenth of its size.

Exits with 1 if time grows more than 11 times, if peak memory grows more than 1.3 times or passes
1.5 GB or 0.1.0's, or if five runs of an unchanged source take more than 1.25 times the disk of one.
Needs STOOK_TEST_AGGREGATOR_MDX and STOOK_TEST_RELEASED.
"""

import argparse
import shutil
import sys
from pathlib import Path

from benchmarks.support.disk import scratch, show_state, used
from benchmarks.support.programs import CURRENT, Program, add_alone_option, compared
from benchmarks.support.resource_usage import Measure
from benchmarks.support.targets import (
    MOST_MEGABYTES,
    MOST_MEMORY_AGAINST_RELEASED,
    MOST_MEMORY_GROWTH,
    Targets,
)
from benchmarks.workloads import pa_digital
from benchmarks.workloads.hubs import add_keep_option, provided
from benchmarks.workloads.sources import Source, whole_hub

_MOST_TIME_GROWTH = 11
_MOST_DISK_GROWTH = 1.25
_RUNS = 5


def main() -> int:
    options, checkout, targets = _options(), pa_digital.checkout(), Targets()
    programs = compared(options.alone)
    with scratch() as folder:
        smaller = _run(folder / "small", checkout, options.records // 10, programs, targets)
        on_larger = [CURRENT] if options.released_once else programs
        larger = _run(
            options.keep or folder / "large", checkout, options.records, on_larger, targets
        )
        small, large = smaller[CURRENT], larger[CURRENT]
        targets.at_most("Growth of time", large.seconds / small.seconds, _MOST_TIME_GROWTH)
        targets.at_most("Growth of memory", large.megabytes / small.megabytes, MOST_MEMORY_GROWTH)
        targets.at_most("Peak memory, MB", large.megabytes, MOST_MEGABYTES)
        if not options.alone:
            for name, runs in (("smaller", smaller), ("larger", smaller | larger)):
                share = runs[CURRENT].megabytes / runs[programs[0]].megabytes
                title = f"The {name} hub's memory against 0.1.0's"
                targets.at_most(title, share, MOST_MEMORY_AGAINST_RELEASED)
        if options.unchanged:
            _repeat(folder / "unchanged", checkout, options.unchanged, targets)
    return targets.exit_status


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.scale", description=__doc__)
    parser.add_argument("--records", type=int, default=400_000, help="in the larger hub")
    parser.add_argument(
        "--unchanged", type=int, default=10_000, help="in the unchanged source; 0 skips it"
    )
    parser.add_argument(
        "--released-once",
        action="store_true",
        help="run 0.1.0 only on the smaller hub, and compare both hubs' memory with that run's",
    )
    add_alone_option(parser)
    add_keep_option(parser)
    return parser.parse_args()


def _run(
    folder: Path, checkout: Path, records: int, programs: list[Program], targets: Targets
) -> dict[Program, Measure]:
    runs = {}
    with provided(folder, checkout, whole_hub(records)) as hub:
        for program in programs:
            shutil.rmtree(hub.state, ignore_errors=True)
            runs[program] = hub.run(f"{len(hub.sources)} sources", targets, program)
            show_state(folder, records)
    return runs


def _repeat(folder: Path, checkout: Path, records: int, targets: Targets) -> None:
    sizes = []
    with provided(folder, checkout, [Source("library", pa_digital.SOURCES[0], records)]) as hub:
        for number in range(1, _RUNS + 1):
            hub.run(f"Run {number} of an unchanged source", targets)
            sizes.append(used(hub.state))
            if number in (1, _RUNS):
                show_state(folder, records)
    targets.at_most(f"Disk of {_RUNS} runs against one", sizes[-1] / sizes[0], _MOST_DISK_GROWTH)


if __name__ == "__main__":
    sys.exit(main())
