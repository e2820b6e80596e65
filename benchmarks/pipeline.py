"""Time `stook run`, from an OAI endpoint to the published feed, beside PA Digital's method.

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

from benchmarks import baseline, endpoint, saxon, workload
from benchmarks.disk import scratch
from benchmarks.environments import embedded
from benchmarks.listing import pages
from benchmarks.measuring import measure
from benchmarks.servers import started
from stook_rules.namespaces import OAI

TARGET_RATIO = 3


def main() -> int:
    options = _options()
    checkout = workload.checkout()
    records = options.records * len(workload.SOURCES)
    print(f"{records:,} records in {len(workload.SOURCES)} sources, {os.cpu_count()} cores")

    with scratch() as folder:
        replies, files, hub = (folder / name for name in ("replies", "baseline", "hub"))
        workload.write_replies(replies, checkout, options.records)
        with endpoint.serving(replies) as url:
            workload.write_hub(hub, checkout, url, {name: name for name in workload.SOURCES})
            began = time.perf_counter()
            kept = baseline.run(url, checkout, options.saxon, files)
            baseline_seconds = time.perf_counter() - began
            _print_rate("Baseline", records, baseline_seconds)
            stook_seconds = measure("run", "--hub", hub).seconds
            _print_rate("Stook", records, stook_seconds)
            saxon_seconds, outputs = saxon.run(url, checkout)
            _print_rate("Saxon", records, saxon_seconds)
        published = _count_feed(hub)

    ratio = baseline_seconds / stook_seconds
    print(f"Stook is {ratio:.2f} times as fast; the target is {TARGET_RATIO}.")
    print(
        f"Saxon alone, with {outputs:,} outputs, is {baseline_seconds / saxon_seconds:.2f} times "
        f"as fast. Stook reaches {saxon_seconds / stook_seconds:.0%} of that limit."
    )
    print(f"The feed holds {published:,} records; the baseline kept {len(kept):,}.")
    # Rules that came to reject the fixtures would leave both sides with little to do.
    return 0 if ratio >= TARGET_RATIO and published == len(kept) == outputs == records else 1


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.pipeline", description=__doc__)
    parser.add_argument(
        "--records", type=int, default=5000, help="records in each source (default: %(default)s)"
    )
    parser.add_argument(
        "--saxon",
        type=Path,
        default=Path("/usr/share/java/Saxon-HE.jar"),
        help="the baseline's Saxon (default: %(default)s)",
    )
    options = parser.parse_args()
    if options.records < 1:
        parser.error("--records must be at least 1")
    if not (shutil.which("java") and options.saxon.is_file()):
        parser.error(f"the baseline needs java and {options.saxon}. Install them, or use --saxon")
    return options


def _print_rate(name: str, records: int, seconds: float) -> None:
    print(f"{name:<9}{seconds:7.1f} s {records / seconds:7,.0f} records/s", flush=True)


def _count_feed(hub: Path) -> int:
    """How many distinct records a harvester gets from the dev feed."""
    with started(hub, embedded()) as server:
        listed = (page.iter(f"{OAI}identifier") for page in pages(server.feed, "ListIdentifiers"))
        return len({identifier.text for page in listed for identifier in page})


if __name__ == "__main__":
    sys.exit(main())
