"""Times `stook status`, `search` and `report` on the demo hub, against 0.1.0's.

Exits with 1 if one takes more than half of 0.1.0's time. Needs STOOK_TEST_RELEASED.
"""

import argparse
import sys
from collections import defaultdict
from statistics import median

from benchmarks.support.disk import scratch
from benchmarks.support.programs import CURRENT, Program, add_alone_option, compared, in_turn
from benchmarks.support.resource_usage import measure
from benchmarks.support.targets import Targets, show

_MOST_SHARE = 0.5
_COMMANDS = (("status",), ("search", "--facet", "dc_type"), ("report", "museum"))


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.startup", description=__doc__)
    parser.add_argument("--rounds", type=int, default=7, help="of which the median counts")
    add_alone_option(parser)
    options, targets = parser.parse_args(), Targets()
    programs = compared(options.alone)
    with scratch() as folder:
        for program in programs:
            measure("demo", "--no-serve", "--hub", folder / program.name, program=program)
        for command in _COMMANDS:
            seconds: dict[Program, list[float]] = defaultdict(list)
            for program in in_turn(programs, options.rounds):
                hub = folder / program.name
                timed = measure(*command, "--hub", hub, memory=False, program=program)
                seconds[program].append(timed.seconds)
            times = (f"{each.name} {median(seconds[each]):.2f} s" for each in programs)
            show(f"stook {command[0]}: {', '.join(times)}")
            if not options.alone:
                pairs = zip(seconds[CURRENT], seconds[programs[0]], strict=True)
                share = median(new / old for new, old in pairs)
                targets.at_most("Share of 0.1.0's time", share, _MOST_SHARE)
    return targets.exit_status


if __name__ == "__main__":
    sys.exit(main())
