"""Measures runs on Kafka, PostgreSQL and Solr: against 0.1.0, of 46 sources, and with a replica.

Needs STOOK_TEST_AGGREGATOR_MDX, STOOK_TEST_RELEASED, STOOK_STACK_DIR and
`export $(deploy/stack up)`. Exits with 1 if a record takes more than 0.65 of the processor time
that it takes in 0.1.0, or a run does not publish the expected records. Its data stays until
`deploy/stack down`.
"""

import argparse
import os
import sys
from collections import Counter
from pathlib import Path

from benchmarks.support.deployment import SERVERS, deployed, time_run
from benchmarks.support.disk import scratch, show_use, used
from benchmarks.support.programs import CURRENT, Program, in_turn, released
from benchmarks.support.targets import Targets, show
from benchmarks.workloads import pa_digital
from benchmarks.workloads.hubs import Hub, add_keep_option, provided
from benchmarks.workloads.sources import equal_sources, whole_hub

_MOST_SHARE = 0.65


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.cluster", description=__doc__)
    sizes = parser.add_argument_group("numbers of records, of which 0 skips that part")
    sizes.add_argument("--warm-up", type=int, default=10_000, help="in a first run, not counted")
    sizes.add_argument("--released", type=int, default=40_000, help="for this code and 0.1.0")
    sizes.add_argument("--records", type=int, default=400_000, help="in the hub of 46 sources")
    sizes.add_argument("--compared", type=int, default=40_000, help="for one transformer and two")
    parser.add_argument("--rounds", type=int, default=2, help="of this code and 0.1.0")
    add_keep_option(parser)
    options = parser.parse_args()
    stack = Path(os.environ.get("STOOK_STACK_DIR", ""))
    if not all((stack / f"{name}.pid").is_file() for name in SERVERS):
        parser.error("set STOOK_STACK_DIR to the folder of a running `deploy/stack up`")
    # This code goes first, so that any warming of the servers that is left helps 0.1.0.
    turns = in_turn([CURRENT, released()], options.rounds) if options.released else []
    checkout, targets = pa_digital.checkout(), Targets()
    with scratch() as folder:
        if options.warm_up:
            _warm_up(folder / "warm-up", checkout, stack, options.warm_up, targets)
        if turns:
            with provided(folder / "released", checkout, equal_sources(options.released)) as hub:
                _compare_with_released(hub, stack, turns, targets)
        if options.records:
            _run_hub(options.keep or folder / "hub", checkout, stack, options.records, targets)
        if options.compared:
            _add_transformer(folder / "compared", checkout, stack, options.compared, targets)
    return targets.exit_status


def _warm_up(folder: Path, checkout: Path, stack: Path, records: int, targets: Targets) -> None:
    """Java compiles Kafka's and Solr's code during their first work, which takes processor time."""
    with provided(folder, checkout, equal_sources(records)) as hub, deployed(hub) as services:
        show("Warming up the servers")
        time_run(hub, services, stack, targets)


def _compare_with_released(hub: Hub, stack: Path, turns: list[Program], targets: Targets) -> None:
    spent = dict.fromkeys(turns, 0.0)
    for program in turns:
        with deployed(hub, program=program) as services:
            show(f"{len(hub.sources)} sources, {program.name}")
            spent[program] += time_run(hub, services, stack, targets).processor_seconds
    share = spent[CURRENT] / spent[released()]
    targets.at_most("A record's processor time against 0.1.0's", share, _MOST_SHARE)


def _run_hub(folder: Path, checkout: Path, stack: Path, records: int, targets: Targets) -> None:
    before = _disk(stack)
    with provided(folder, checkout, whole_hub(records)) as hub, deployed(hub) as services:
        show(f"{len(hub.sources)} sources, in the namespace {hub.namespace}")
        time_run(hub, services, stack, targets)
    show_use(_disk(stack) - before, records)


def _add_transformer(
    folder: Path, checkout: Path, stack: Path, records: int, targets: Targets
) -> None:
    """Use four sources: with 46 small ones, creating Solr's collections would hide the gain."""
    seconds = []
    with provided(folder, checkout, equal_sources(records)) as hub:
        for transformers in (1, 2):
            show(f"Transformers, with one worker each: {transformers}")
            with deployed(hub, transformers, workers="1") as services:
                seconds.append(time_run(hub, services, stack, targets).seconds)
    show(f"Two transformers are {seconds[0] / seconds[1]:.2f} times as fast as one.")


def _disk(stack: Path) -> Counter[str]:
    return Counter({name: used(stack / name) for name in SERVERS})


if __name__ == "__main__":
    sys.exit(main())
