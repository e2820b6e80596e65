"""Times Tennessee's real records, with no rules, from a new hub to a faceted search's answer.

Exits with 1 unless this code is 3 times as fast as 0.1.0, in half the disk, with the same answer.
Needs STOOK_TEST_DLTN_XSLT and STOOK_TEST_RELEASED.
"""

import argparse
import os
import shutil
import sys
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import Any
from urllib.parse import urlsplit

from benchmarks.growth import write_plain_hub
from benchmarks.support.disk import scratch, show_state, used
from benchmarks.support.programs import Program, add_alone_option, compared, in_turn
from benchmarks.support.resource_usage import measure
from benchmarks.support.targets import Targets, show
from benchmarks.workloads import endpoint, tennessee
from benchmarks.workloads.hubs import add_keep_option

_LEAST_SPEED = 3
_MOST_DISK = 0.5
_SEARCH = ("search", "tennessee", "--facet", "dc_subject", "--facet", "dc_type")


@dataclass(frozen=True, slots=True)
class _Result:
    seconds: float
    disk: int
    answer: list[dict[str, Any]]


def main() -> int:
    options, targets = _options(), Targets()
    programs = compared(options.alone)
    records = tennessee.listed(tennessee.checkout())[: options.records]
    show(f"{len(records):,} records, {sum(map(len, records)) / 1e6:.0f} MB, {os.cpu_count()} cores")
    results = defaultdict(list)
    with scratch() as folder:
        hub = options.keep or folder
        with endpoint.serving(hub / "replies") as url:
            _write_hub(hub, records, url, options.files)
            for program in in_turn(programs, options.rounds):
                results[program].append(_run(program, hub, len(records), targets))
    if not options.alone:
        _compare(results[programs[0]], results[programs[1]], targets)
    if options.keep and not options.files:
        command = f"python -m benchmarks.workloads.endpoint {hub / 'replies'} {urlsplit(url).port}"
        show(f"To run {hub} again, serve its replies: {command}")
    return targets.exit_status


def _write_hub(hub: Path, records: list[str], url: str, from_files: bool) -> None:
    endpoint.write_records(hub / "replies", "tennessee", records, len(records))
    files = {"kind": "xml", "path": "replies/tennessee/*.xml"}
    write_plain_hub(hub, files if from_files else {"kind": "oai", "url": f"{url}/tennessee"})


def _run(program: Program, hub: Path, records: int, targets: Targets) -> _Result:
    shutil.rmtree(hub / ".stook", ignore_errors=True)
    os.sync()
    run = measure("run", "--hub", hub, memory=False, program=program)
    search = measure(*_SEARCH, "--hub", hub, memory=False, program=program)
    seconds = run.seconds + search.seconds
    spent = run.processor_seconds + search.processor_seconds
    show(
        f"\n{program.name}: {seconds:.1f} s, of which the search took {search.seconds:.1f}; "
        f"{spent:.1f} s of processor, {spent / records * 1000:.2f} ms a record"
    )
    show_state(hub, records)
    targets.exactly("Published", run.lines[0]["published"], records)
    return _Result(seconds, used(hub / ".stook"), search.lines)


def _compare(before: list[_Result], after: list[_Result], targets: Targets) -> None:
    show("\nMedians, against 0.1.0")
    speed = median(old.seconds / new.seconds for old, new in zip(before, after, strict=True))
    disk = median(new.disk / old.disk for old, new in zip(before, after, strict=True))
    targets.at_least("Times as fast", speed, _LEAST_SPEED)
    targets.at_most("Share of the disk", disk, _MOST_DISK)
    expected = before[0].answer
    targets.exactly("Answers unlike 0.1.0's", sum(each.answer != expected for each in after), 0)


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.real_records", description=__doc__)
    parser.add_argument("--records", type=int, help="use only the first so many")
    parser.add_argument(
        "--rounds", type=int, default=3, help="of which the median counts (default: %(default)s)"
    )
    parser.add_argument("--files", action="store_true", help="read XML files, not a provider")
    add_alone_option(parser)
    add_keep_option(parser, "keep the hub and its provider's replies")
    return parser.parse_args()


if __name__ == "__main__":
    sys.exit(main())
