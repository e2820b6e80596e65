"""Times a rerun after 1% of the records changed, and one after none did, against 0.1.0's.

Each is timed with a provider that announces deletions, which Stook asks only for changes, and
with one that does not. Exits with 1 if a rerun after changes takes more than a third of the
first run, if one by a full harvest is not twice as fast as 0.1.0's, or if one after no change
writes a generation. Needs STOOK_TEST_AGGREGATOR_MDX and STOOK_TEST_RELEASED.
"""

import argparse
import shutil
import sys
from collections import defaultdict
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import median

from benchmarks.support.disk import scratch
from benchmarks.support.programs import CURRENT, Program, add_alone_option, compared, in_turn
from benchmarks.support.targets import Targets, show
from benchmarks.workloads import endpoint, pa_digital
from benchmarks.workloads.hubs import Hub, provided
from benchmarks.workloads.sources import equal_sources

_MOST_SHARE = 1 / 3
_LEAST_SPEED = 2


@dataclass(frozen=True, slots=True)
class _FirstRun:
    """`state` is the `.stook` that it left."""

    seconds: float
    state: Path


def main() -> int:
    options, targets = _options(), Targets()
    programs, sources = compared(options.alone), equal_sources(options.records)
    with scratch() as folder, provided(folder / "hub", pa_digital.checkout(), sources) as hub:
        _write_changes(hub)
        firsts = {}
        for program in programs:
            seconds = hub.run("First run", targets, program).seconds
            firsts[program] = _FirstRun(seconds, hub.state.rename(folder / program.name))

        hub.sources = [replace(source, edition=1) for source in hub.sources]
        hub.write_records()
        _write_changes(hub)
        changes = sum(source.changes for source in hub.sources)
        if not options.full_only:
            show(f"\n{changes:,} records change, at a provider that announces deletions")
            _rerun(hub, firsts, changes, options.rounds, targets)

        for source in hub.sources:
            endpoint.forget_changes(hub.replies, source.name)
        show(f"\n{changes:,} records change, at a provider that can only be harvested in full")
        speed = _rerun(hub, firsts, hub.records, options.rounds, targets)
        if not options.alone:
            targets.at_least("By a full harvest, times as fast as 0.1.0", speed, _LEAST_SPEED)
    return targets.exit_status


def _write_changes(hub: Hub) -> None:
    for source in hub.sources:
        source.write_changes(hub.replies)


def _rerun(
    hub: Hub, firsts: dict[Program, _FirstRun], fetched: int, rounds: int, targets: Targets
) -> float:
    """How many times as fast this code is as the first of the programs."""
    programs, seconds = list(firsts), defaultdict(list)
    for program in in_turn(programs, rounds):
        shutil.copytree(firsts[program].state, hub.state)
        run = hub.run("Rerun after the changes", targets, program)
        targets.exactly("Fetched", sum(line["fetched"] for line in run.lines), fetched)
        seconds[program].append(run.seconds)
        if program == CURRENT and len(seconds[program]) == 1:
            _rerun_unchanged(hub, firsts[program], targets)
        shutil.rmtree(hub.state)

    share = median(seconds[CURRENT]) / firsts[CURRENT].seconds
    targets.at_most("This code's rerun as a share of its first run", share, _MOST_SHARE)
    pairs = zip(seconds[programs[0]], seconds[CURRENT], strict=True)
    speed = median(old / new for old, new in pairs)
    if len(programs) > 1:
        show(f"  This code is {speed:.2f} times as fast as 0.1.0.")
    return speed


def _rerun_unchanged(hub: Hub, first: _FirstRun, targets: Targets) -> None:
    index = hub.state / "index"
    before = set(index.rglob("*"))
    run = hub.run("Rerun after no change", targets)
    show(f"  Share of the first run's time: {run.seconds / first.seconds:.2f}")
    targets.exactly("New files in .stook/index", len(set(index.rglob("*")) - before), 0)


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.rerun", description=__doc__)
    parser.add_argument("--records", type=int, default=100_000, help="in all four sources")
    parser.add_argument("--rounds", type=int, default=1, help="of reruns; the median counts")
    parser.add_argument(
        "--full-only", action="store_true", help="leave out the provider that announces deletions"
    )
    add_alone_option(parser)
    return parser.parse_args()


if __name__ == "__main__":
    sys.exit(main())
