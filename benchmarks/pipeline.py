"""Time `stook run`, from an OAI endpoint to the published feed, beside PA Digital's method.

Needs Java, Saxon-HE 9.9 (Debian's libsaxonhe-java), and STOOK_TEST_AGGREGATOR_MDX set to a checkout
of tulibraries/aggregator_mdx. Exits with 1 if Stook misses its target or publishes another number
of records than the baseline keeps.
"""

import argparse
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import httpx

from benchmarks import baseline, endpoint, workload
from benchmarks.listing import pages
from benchmarks.measuring import STOOK, measure
from stook_rules.namespaces import OAI

TARGET_RATIO = 3
CHECKOUT_SETTING = "STOOK_TEST_AGGREGATOR_MDX"

_STARTUP_SECONDS = 60


def main() -> int:
    options = _options()
    checkout = Path(os.environ[CHECKOUT_SETTING]).resolve()
    records = options.records * len(workload.SOURCES)
    print(f"{records:,} records in {len(workload.SOURCES)} sources, {os.cpu_count()} cores")

    with tempfile.TemporaryDirectory(prefix="stook-benchmark-") as temporary:
        replies, files, hub = (Path(temporary, name) for name in ("replies", "baseline", "hub"))
        workload.write_replies(replies, checkout, options.records)
        with endpoint.serving(replies) as url:
            workload.write_hub(hub, checkout, url)
            started = time.perf_counter()
            kept = baseline.run(url, checkout, options.saxon, files)
            baseline_seconds = time.perf_counter() - started
            _print_rate("Baseline", records, baseline_seconds)
            stook_seconds = measure("run", "--hub", hub).seconds
            _print_rate("Stook", records, stook_seconds)
        published = _count_feed(hub)

    ratio = baseline_seconds / stook_seconds
    print(f"Stook is {ratio:.2f} times as fast; the target is {TARGET_RATIO}.")
    print(f"The feed holds {published:,} records; the baseline kept {len(kept):,}.")
    # Rules that came to reject the fixtures would leave both sides with little to do.
    return 0 if ratio >= TARGET_RATIO and published == len(kept) == records else 1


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
    checkout = os.environ.get(CHECKOUT_SETTING)
    if not (checkout and Path(checkout, "fixtures").is_dir()):
        parser.error(f"set {CHECKOUT_SETTING} to a checkout of tulibraries/aggregator_mdx")
    if not (shutil.which("java") and options.saxon.is_file()):
        parser.error(f"the baseline needs java and {options.saxon}. Install them, or use --saxon")
    return options


def _print_rate(name: str, records: int, seconds: float) -> None:
    print(f"{name:<9}{seconds:7.1f} s {records / seconds:7,.0f} records/s", flush=True)


def _count_feed(hub: Path) -> int:
    """How many distinct records a harvester gets from the dev feed."""
    with _serving_feed(hub) as url:
        listed = (page.iter(f"{OAI}identifier") for page in pages(url, "ListIdentifiers"))
        return len({identifier.text for page in listed for identifier in page})


@contextmanager
def _serving_feed(hub: Path) -> Iterator[str]:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    url = f"http://127.0.0.1:{port}/oai/dev"
    log = hub.with_name("serve.log")
    command = [str(STOOK), "serve", "--hub", str(hub), "--port", str(port)]
    with log.open("w") as output, subprocess.Popen(command, stdout=output, stderr=output) as server:
        try:
            deadline = time.monotonic() + _STARTUP_SECONDS
            while not _answers(url):
                if server.poll() is not None or time.monotonic() > deadline:
                    sys.exit(f"stook serve did not answer at {url}:\n{log.read_text()}")
                time.sleep(0.2)
            yield url
        finally:
            server.terminate()


def _answers(url: str) -> bool:
    try:
        return httpx.get(url, params={"verb": "Identify"}, trust_env=False).is_success
    except httpx.TransportError:
        return False


if __name__ == "__main__":
    sys.exit(main())
