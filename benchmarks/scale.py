"""Measures time, memory and disk of `stook run` on a hub of 46 sources, and a tenth of its size.

Exits with 1 if time grows more than 11 times, if peak memory grows more than 1.3 times or passes
1.5 GB, or if five runs of an unchanged source take more than 1.25 times the disk of one. Needs
STOOK_TEST_AGGREGATOR_MDX.
"""

import argparse
import sys
from pathlib import Path

from benchmarks.support.disk import scratch, show_state, used
from benchmarks.support.resource_usage import Measure
from benchmarks.support.targets import MOST_MEGABYTES, MOST_MEMORY_GROWTH, Targets
from benchmarks.workloads import pa_digital
from benchmarks.workloads.hubs import add_keep_option, provided
from benchmarks.workloads.sources import Source, whole_hub

_MOST_TIME_GROWTH = 11
_MOST_DISK_GROWTH = 1.25
_RUNS = 5


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.scale", description=__doc__)
    parser.add_argument("--records", type=int, default=400_000, help="in the larger hub")
    parser.add_argument("--unchanged", type=int, default=10_000, help="in the unchanged source")
    add_keep_option(parser)
    options = parser.parse_args()
    checkout, targets = pa_digital.checkout(), Targets()
    with scratch() as folder:
        small = _run(folder / "small", checkout, options.records // 10, targets)
        large = _run(options.keep or folder / "large", checkout, options.records, targets)
        targets.at_most("Growth of time", large.seconds / small.seconds, _MOST_TIME_GROWTH)
        targets.at_most("Growth of memory", large.megabytes / small.megabytes, MOST_MEMORY_GROWTH)
        targets.at_most("Peak memory, MB", large.megabytes, MOST_MEGABYTES)
        _repeat(folder / "unchanged", checkout, options.unchanged, targets)
    return targets.exit_status


def _run(folder: Path, checkout: Path, records: int, targets: Targets) -> Measure:
    with provided(folder, checkout, whole_hub(records)) as hub:
        run = hub.run(f"{len(hub.sources)} sources", targets)
    show_state(folder, records)
    return run


def _repeat(folder: Path, checkout: Path, records: int, targets: Targets) -> None:
    sizes = []
    with provided(folder, checkout, [Source("library", pa_digital.SOURCES[0], records)]) as hub:
        for number in range(1, _RUNS + 1):
            hub.run(f"Run {number} of an unchanged source", targets)
            sizes.append(used(folder / ".stook"))
            if number in (1, _RUNS):
                show_state(folder, records)
    targets.at_most(f"Disk of {_RUNS} runs against one", sizes[-1] / sizes[0], _MOST_DISK_GROWTH)


if __name__ == "__main__":
    sys.exit(main())
