"""Times `stook run`, from an OAI endpoint to the published feed, against PA Digital's method.

Needs Java, Saxon-HE 9.9 (Debian's libsaxonhe-java), and STOOK_TEST_AGGREGATOR_MDX set to a checkout
of tulibraries/aggregator_mdx. Exits with 1 if Stook misses its target or publishes another number
of records than the baseline keeps.
"""

import argparse
import os
import shutil
import sys
import time
from pathlib import Path
from statistics import median

from benchmarks.probes import pa_digital_method, saxon_alone
from benchmarks.probes.oai_list import pages
from benchmarks.support.disk import scratch
from benchmarks.support.environments import embedded
from benchmarks.support.resource_usage import measure
from benchmarks.support.servers import started
from benchmarks.support.targets import Targets, show
from benchmarks.workloads import endpoint, pa_digital
from stook_rules.xml.namespaces import OAI

_LEAST_RATIO = 3


def main() -> int:
    options, checkout, targets = _options(), pa_digital.checkout(), Targets()
    records = options.records * len(pa_digital.SOURCES)
    show(f"{records:,} records in {len(pa_digital.SOURCES)} sources, {os.cpu_count()} cores")
    with scratch() as replies:
        pa_digital.write_replies(replies, checkout, options.records)
        with endpoint.serving(replies) as url:
            rounds = [
                _round(url, checkout, options.saxon, records, targets)
                for _ in range(options.rounds)
            ]
    ratio, limit, share = map(median, zip(*rounds, strict=True))
    show(f"\nMedians. Saxon alone is {limit:.2f} times as fast; Stook reaches {share:.0%} of that.")
    targets.at_least("Stook against the baseline", ratio, _LEAST_RATIO)
    return targets.exit_status


def _round(
    url: str, checkout: Path, jar: Path, records: int, targets: Targets
) -> tuple[float, float, float]:
    """Stook's speed and Saxon's against the baseline's, and Stook's against Saxon's."""
    with scratch() as folder:
        hub = folder / "hub"
        pa_digital.write_hub(hub, checkout, url, {name: name for name in pa_digital.SOURCES})
        began = time.perf_counter()
        kept = pa_digital_method.run(url, checkout, jar, folder / "baseline")
        baseline_seconds = time.perf_counter() - began
        stook_seconds = measure("run", "--hub", hub, memory=False).seconds
        saxon_seconds, outputs = saxon_alone.run(url, checkout)
        published = _count_feed(hub)
    show("")
    timed = {"Baseline": baseline_seconds, "Stook": stook_seconds, "Saxon": saxon_seconds}
    for name, seconds in timed.items():
        speed = f"{records / seconds:7,.0f} records/s {baseline_seconds / seconds:6.2f} times"
        show(f"{name:<9}{seconds:7.1f} s {speed}")
    # If the rules started to reject the fixtures, every side would have little to do.
    targets.exactly("Kept by the baseline", len(kept), records)
    targets.exactly("In Stook's feed", published, records)
    targets.exactly("Saxon's outputs", outputs, records)
    return (
        baseline_seconds / stook_seconds,
        baseline_seconds / saxon_seconds,
        saxon_seconds / stook_seconds,
    )


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.pipeline", description=__doc__)
    parser.add_argument(
        "--records", type=int, default=5000, help="records in each source (default: %(default)s)"
    )
    parser.add_argument(
        "--rounds", type=int, default=3, help="of which the median counts (default: %(default)s)"
    )
    parser.add_argument(
        "--saxon",
        type=Path,
        default=Path("/usr/share/java/Saxon-HE.jar"),
        help="the baseline's Saxon (default: %(default)s)",
    )
    options = parser.parse_args()
    if min(options.records, options.rounds) < 1:
        parser.error("--records and --rounds must be at least 1")
    if not (shutil.which("java") and options.saxon.is_file()):
        parser.error(f"the baseline needs java and {options.saxon}. Install them, or use --saxon")
    return options


def _count_feed(hub: Path) -> int:
    """How many distinct records a harvester gets from the dev feed."""
    with started(hub, embedded()) as server:
        listed = (page.iter(f"{OAI}identifier") for page in pages(server.feed, "ListIdentifiers"))
        return len({identifier.text for page in listed for identifier in page})


if __name__ == "__main__":
    sys.exit(main())
