"""Times a rerun after 1% of the records changed, and one after none did, against the first run.

Each is timed with a provider that announces deletions, which Stook asks only for changes, and
with one that does not. Exits with 1 if a rerun after changes takes more than a third of the
first run, or one after none writes a generation. Needs STOOK_TEST_AGGREGATOR_MDX.
"""

import argparse
import shutil
import sys
from dataclasses import replace

from benchmarks.support.disk import scratch
from benchmarks.support.targets import Targets, show
from benchmarks.workloads import endpoint, pa_digital
from benchmarks.workloads.hubs import Hub, provided
from benchmarks.workloads.sources import equal_sources

_MOST_SHARE = 1 / 3


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.rerun", description=__doc__)
    parser.add_argument("--records", type=int, default=100_000, help="in all four sources")
    sources = equal_sources(parser.parse_args().records)
    targets = Targets()
    with scratch() as folder, provided(folder / "hub", pa_digital.checkout(), sources) as hub:
        for source in hub.sources:
            source.write_changes(hub.replies)
        first = hub.run("First run", targets).seconds

        hub.sources = [replace(source, edition=1) for source in hub.sources]
        for source in hub.sources:
            source.write_records(hub.replies)
            source.write_changes(hub.replies)
        changes = sum(source.changes for source in hub.sources)
        copy = hub.model_copy(update={"folder": folder / "copy"})
        shutil.copytree(hub.folder, copy.folder, ignore=shutil.ignore_patterns(hub.replies.name))

        show(f"\n{changes:,} records change, at a provider that announces deletions")
        _rerun(hub, first, changes, targets)

        for source in hub.sources:
            endpoint.forget_changes(hub.replies, source.name)
        show("\nThe same, at a provider that can only be harvested in full")
        _rerun(copy, first, hub.records, targets)
    return targets.exit_status


def _rerun(hub: Hub, first_seconds: float, fetched: int, targets: Targets) -> None:
    run = hub.run("Rerun after the changes", targets)
    targets.exactly("Fetched", sum(line["fetched"] for line in run.lines), fetched)
    targets.at_most("Share of the first run's time", run.seconds / first_seconds, _MOST_SHARE)

    index = hub.folder / ".stook" / "index"
    before = set(index.rglob("*"))
    run = hub.run("Rerun after no change", targets)
    show(f"  Share of the first run's time: {run.seconds / first_seconds:.2f}")
    targets.exactly("New files in .stook/index", len(set(index.rglob("*")) - before), 0)


if __name__ == "__main__":
    sys.exit(main())
