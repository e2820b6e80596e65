"""Times `stook run` with PA Digital's rules, against 0.1.0 and against PA Digital's method.

Needs STOOK_TEST_AGGREGATOR_MDX, STOOK_TEST_DLTN_XSLT and STOOK_TEST_RELEASED. PA Digital's method
needs Java and Saxon-HE 9.9 (Debian's libsaxonhe-java). Exits with 1 if Stook misses a target, or
publishes other records than the other sides do.
"""

import argparse
import hashlib
import os
import shutil
import sys
import time
from collections import defaultdict
from pathlib import Path
from statistics import median

from benchmarks.probes import pa_digital_method, saxon_alone
from benchmarks.probes.oai_list import pages
from benchmarks.support.disk import scratch
from benchmarks.support.environments import embedded
from benchmarks.support.programs import CURRENT, Program, add_alone_option, compared, in_turn
from benchmarks.support.resource_usage import measure
from benchmarks.support.servers import started
from benchmarks.support.targets import Targets, show
from benchmarks.workloads import endpoint, pa_digital
from benchmarks.workloads.hubs import add_keep_option
from benchmarks.workloads.pa_digital import Workload
from stook_rules.xml.namespaces import OAI
from stook_rules.xml.parsing import serialize

_LEAST_AGAINST_RELEASED = 1.8
_LEAST_AGAINST_BASELINE = 3
_WORKLOADS = {"copies": pa_digital.write_copies, "real": pa_digital.write_real_records}


def main() -> int:
    options, checkout, targets = _options(), pa_digital.checkout(), Targets()
    for name in [options.workload] if options.workload else _WORKLOADS:
        with scratch() as folder:
            hub = (options.keep or folder) / name
            workload = _WORKLOADS[name](hub / "replies", checkout, options.records)
            show(f"\nThe workload {name}: {workload.records:,} records, {os.cpu_count()} cores")
            with endpoint.serving(hub / "replies") as url:
                pa_digital.write_hub(hub, checkout, url, workload.sources)
                seconds, published = _time_stook(hub, workload, options, targets)
                if "baseline" not in options.without:
                    baseline, kept = _time_baseline(url, checkout, workload, options.saxon)
                    targets.exactly("Kept by the baseline", kept, published)
                    targets.at_least("Times as fast", baseline / seconds, _LEAST_AGAINST_BASELINE)
                if "saxon" not in options.without:
                    limit, outputs = saxon_alone.run(url, checkout, workload.sources)
                    show(f"{_rate('Saxon alone', workload, limit)}, {outputs:,} outputs")
                    show(f"  Stook reaches {limit / seconds:.0%} of that speed.")
    return targets.exit_status


def _time_stook(
    hub: Path, workload: Workload, options: argparse.Namespace, targets: Targets
) -> tuple[float, int]:
    """This code's median time, and how many records its feed has."""
    programs = compared(options.alone)
    seconds: dict[Program, list[float]] = defaultdict(list)
    feeds = {}
    for program in in_turn(programs, options.rounds):
        shutil.rmtree(hub / ".stook", ignore_errors=True)
        os.sync()
        run = measure("run", "--hub", hub, memory=False, program=program)
        each = run.processor_seconds / workload.records * 1000
        show(f"{_rate(program.name, workload, run.seconds)}, {each:.2f} ms of processor a record")
        seconds[program].append(run.seconds)
        if program not in feeds:
            feeds[program] = _read_feed(hub, program)

    # If the rules started to reject the records, every side would have little to do.
    published = len(feeds[CURRENT])
    targets.at_least("Share that is published", published / workload.records, workload.passing)
    if not options.alone:
        released = programs[0]
        unlike = feeds[released] ^ feeds[CURRENT]
        targets.exactly("Records that only one of the two feeds has", len(unlike), 0)
        rounds = zip(seconds[released], seconds[CURRENT], strict=True)
        speed = median(old / new for old, new in rounds)
        targets.at_least("Times as fast as 0.1.0, median", speed, _LEAST_AGAINST_RELEASED)
    return median(seconds[CURRENT]), published


def _time_baseline(url: str, checkout: Path, workload: Workload, jar: Path) -> tuple[float, int]:
    """Its time, and how many distinct ids it keeps."""
    with scratch() as folder:
        began = time.perf_counter()
        kept = pa_digital_method.run(url, checkout, workload.sources, jar, folder)
        seconds = time.perf_counter() - began
    show(_rate("Baseline", workload, seconds))
    return seconds, len(set(kept))


def _rate(name: str, workload: Workload, seconds: float) -> str:
    return f"{name:<12}{seconds:7.1f} s {workload.records / seconds:7,.0f} records/s"


def _read_feed(hub: Path, program: Program) -> set[tuple[str | None, bytes]]:
    """The identifier of each record that a harvester gets from the dev feed, and its XML's hash."""
    with started(hub, embedded(), program=program) as server:
        return {
            (
                record.findtext(f"{OAI}header/{OAI}identifier"),
                hashlib.sha256(serialize(record[1]).encode()).digest(),
            )
            for page in pages(server.feed, "ListRecords")
            for record in page.iter(f"{OAI}record")
        }


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.pipeline", description=__doc__)
    parser.add_argument("--workload", choices=_WORKLOADS, help="only this one")
    parser.add_argument(
        "--records", type=int, default=20_000, help="in each workload (default: %(default)s)"
    )
    parser.add_argument(
        "--rounds", type=int, default=3, help="of which the median counts (default: %(default)s)"
    )
    parser.add_argument(
        "--without", nargs="+", choices=("baseline", "saxon"), default=[], help="sides to leave out"
    )
    add_alone_option(parser)
    parser.add_argument(
        "--saxon",
        type=Path,
        default=Path("/usr/share/java/Saxon-HE.jar"),
        help="the baseline's Saxon (default: %(default)s)",
    )
    add_keep_option(parser, "keep each workload's hub and replies")
    options = parser.parse_args()
    if options.records < len(pa_digital.SOURCES) or options.rounds < 1:
        parser.error("--records must be at least 4, and --rounds at least 1")
    if "baseline" not in options.without and not (shutil.which("java") and options.saxon.is_file()):
        parser.error(f"the baseline needs java and {options.saxon}. Install them, or use --saxon")
    return options


if __name__ == "__main__":
    sys.exit(main())
