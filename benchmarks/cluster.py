"""Times a hub of 46 sources on Kafka, PostgreSQL and Solr, and what a second transformer gains.

Needs STOOK_TEST_AGGREGATOR_MDX, STOOK_STACK_DIR and `export $(deploy/stack up)`. Exits with 1
unless every run publishes the expected records. Its data stays until `deploy/stack down`.
"""

import argparse
import os
import sys
from collections import Counter
from pathlib import Path

from benchmarks.support.deployment import SERVERS, deployed, time_run
from benchmarks.support.disk import scratch, show_use, used
from benchmarks.support.targets import Targets, show
from benchmarks.workloads import pa_digital
from benchmarks.workloads.hubs import add_keep_option, provided
from benchmarks.workloads.sources import equal_sources, whole_hub


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.cluster", description=__doc__)
    parser.add_argument("--records", type=int, default=400_000, help="in the hub; 0 skips it")
    parser.add_argument(
        "--compared", type=int, default=40_000, help="for one transformer and two; 0 skips that"
    )
    add_keep_option(parser)
    options = parser.parse_args()
    stack = Path(os.environ.get("STOOK_STACK_DIR", ""))
    if not all((stack / f"{name}.pid").is_file() for name in SERVERS):
        parser.error("set STOOK_STACK_DIR to the folder of a running `deploy/stack up`")
    checkout, targets = pa_digital.checkout(), Targets()
    with scratch() as folder:
        if options.records:
            _run_hub(options.keep or folder / "hub", checkout, stack, options.records, targets)
        if options.compared:
            _compare(folder / "compared", checkout, stack, options.compared, targets)
    return targets.exit_status


def _run_hub(folder: Path, checkout: Path, stack: Path, records: int, targets: Targets) -> None:
    before = _disk(stack)
    with provided(folder, checkout, whole_hub(records)) as hub, deployed(hub) as services:
        show(f"{len(hub.sources)} sources, in the namespace {hub.namespace}")
        time_run(hub, services, stack, targets)
    show_use(_disk(stack) - before, records)


def _compare(folder: Path, checkout: Path, stack: Path, records: int, targets: Targets) -> None:
    """Use four sources: with 46 small ones, creating Solr's collections would hide the gain."""
    seconds = []
    with provided(folder, checkout, equal_sources(records)) as hub:
        for transformers in (1, 2):
            show(f"Transformers, with one worker each: {transformers}")
            with deployed(hub, transformers, workers="1") as services:
                seconds.append(time_run(hub, services, stack, targets))
    show(f"Two transformers are {seconds[0] / seconds[1]:.2f} times as fast as one.")


def _disk(stack: Path) -> Counter[str]:
    return Counter({name: used(stack / name) for name in SERVERS})


if __name__ == "__main__":
    sys.exit(main())
