"""Measures what a record costs when it has text at each of 250 nested levels, and at each of 25.

Exits with 1 if ten times the levels take more than 12 times the processor time. Needs
STOOK_TEST_RELEASED.
"""

import argparse
import sys
from dataclasses import dataclass
from random import Random

from benchmarks.growth import write_plain_hub
from benchmarks.support.disk import scratch, used
from benchmarks.support.programs import CURRENT, Program, add_alone_option, compared
from benchmarks.support.resource_usage import measure
from benchmarks.support.targets import Targets, show
from benchmarks.workloads.vocabulary import phrase

_SHALLOW, _DEEP = 25, 250
_MOST_GROWTH = 12


@dataclass(frozen=True, slots=True)
class _Cost:
    processor_seconds: float
    disk: int
    megabytes: float


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.nesting", description=__doc__)
    parser.add_argument(
        "--records", type=int, default=1000, help="of 250 levels. Ten times as many have 25"
    )
    add_alone_option(parser)
    options, targets = parser.parse_args(), Targets()
    for program in compared(options.alone):
        show(program.name)
        start, each = _run(program, 1, 1), {}
        for levels in (_SHALLOW, _DEEP):
            records = options.records * _DEEP // levels
            cost = _run(program, records, levels)
            each[levels] = (cost.processor_seconds - start.processor_seconds) / records
            show(
                f"  {records:,} records of {levels} levels: {each[levels] * 1000:.2f} ms and "
                f"{(cost.disk - start.disk) / records:,.0f} bytes of disk for each, "
                f"{cost.megabytes:,.0f} MB of memory"
            )
        growth = each[_DEEP] / each[_SHALLOW]
        if program == CURRENT:
            targets.at_most("Growth of a record's processor time", growth, _MOST_GROWTH)
        else:
            show(f"  Growth of a record's processor time: {growth:.2f}")
    return targets.exit_status


def _run(program: Program, records: int, levels: int) -> _Cost:
    chance = Random(1)
    with scratch() as hub:
        with (hub / "nested.xml").open("w", encoding="utf-8") as file:
            file.write("<all>")
            for number in range(records):
                opened = "".join(f"<part>{phrase(chance, 3)}" for _ in range(levels))
                file.write(f"<item><id>{number}</id>{opened}{'</part>' * levels}</item>\n")
            file.write("</all>")
        write_plain_hub(hub, {"kind": "xml", "path": "nested.xml", "record": "item", "id": "id"})
        run = measure("run", "--hub", hub, program=program)
        if run.lines[0]["published"] != records:
            sys.exit(f"Not all of the {records:,} records were published: {run.lines[0]}")
        return _Cost(run.processor_seconds, used(hub / ".stook"), run.megabytes)


if __name__ == "__main__":
    sys.exit(main())
