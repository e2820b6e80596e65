"""Times the pages of `prod` while a large source is promoted, against their usual time.

One harvester reads ListRecords without a pause, through two promotions: one that adds the source,
and one that changes all its records. Exits with 1 if a page takes over a second longer than usual,
or if the first request after a promotion does not see it. With --cluster, it needs
`export $(deploy/stack up)`, and its data stays until `deploy/stack down`.
"""

import argparse
import secrets
import statistics
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from itertools import islice
from pathlib import Path

from benchmarks.probes.oai_list import harvester, replies
from benchmarks.support.disk import scratch
from benchmarks.support.environments import embedded, on_cluster
from benchmarks.support.servers import Server, started
from benchmarks.support.targets import Targets, show
from stook.commands import SERVICES
from stook_client.client import Client
from stook_client.http import Api
from stook_client.run_follower import RunFollower
from stook_rules.xml.namespaces import NAMESPACES

_MOST_DELAY_SECONDS = 1
_SERVED_RECORDS = 3000
_USUAL_PAGES = 30

_SOURCE = """organization = "The {name} library"

[harvest]
kind = "xml"
path = "{name}.xml"
record = "dc"
id = "dc:identifier"
"""
_RECORD = (
    f'<oai_dc:dc xmlns:oai_dc="{NAMESPACES["oai_dc"]}" xmlns:dc="{NAMESPACES["dc"]}">'
    "<dc:identifier>{number}</dc:identifier><dc:title>{edition} view {number}</dc:title>"
    "<dc:description>A street with shops and a tram, seen from the town hall.</dc:description>"
    "</oai_dc:dc>\n"
)

Services = dict[str, Server]


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.promotion", description=__doc__)
    parser.add_argument("--records", type=int, default=400_000, help="in the promoted source")
    parser.add_argument("--cluster", action="store_true", help="a process for each service")
    options = parser.parse_args()
    targets = Targets()
    show(f"{options.records:,} records, {'on the cluster' if options.cluster else 'embedded'}")
    with scratch() as hub, _serving(hub, options.cluster) as services:
        _run(services, hub, "served", _SERVED_RECORDS, "First")
        _promote(services, "served")
        for edition in ("First", "Second"):
            _run(services, hub, "large", options.records, edition)
            _time_promotion(services, edition, options.records, targets)
    return targets.exit_status


@contextmanager
def _serving(hub: Path, cluster: bool) -> Iterator[Services]:
    (hub / "sources").mkdir()
    (hub / "hub.toml").write_text('[oai]\nidentifier_prefix = "oai:hub:"\n', encoding="utf-8")
    with ExitStack() as stack:
        if cluster:
            environment = on_cluster(f"b{secrets.token_hex(4)}")
            yield {name: stack.enter_context(started(hub, environment, name)) for name in SERVICES}
        else:
            yield dict.fromkeys(SERVICES, stack.enter_context(started(hub, embedded())))


def _run(services: Services, hub: Path, name: str, records: int, edition: str) -> None:
    with (hub / f"{name}.xml").open("w", encoding="utf-8") as file:
        file.write("<all>\n")
        file.writelines(_RECORD.format(number=n, edition=edition) for n in range(records))
        file.write("</all>\n")
    (hub / "sources" / f"{name}.toml").write_text(_SOURCE.format(name=name), encoding="utf-8")
    with services["harvester"].client() as http:
        client = Client(http)
        run = RunFollower(client, [name], client.harvester.start_runs, show).wait(
            name, lambda _: None
        )
    if run.status != "done":
        sys.exit(f"The run of {name} ended as {run.status}: {run.error}")
    services["oai-provider"].published()  # Waits until dev has its datestamps.


def _promote(services: Services, name: str) -> None:
    with services["indexer"].client() as http:
        Api(http).post("indexer", "promotions", sources=[name], force=True)


def _time_promotion(services: Services, edition: str, records: int, targets: Targets) -> None:
    feed = f"{services['oai-provider'].url}/oai"
    usual = statistics.median(islice(_page_seconds(feed, lambda: False), _USUAL_PAGES))

    def promote() -> tuple[float, bool]:
        began = time.perf_counter()
        _promote(services, "large")
        return time.perf_counter() - began, f"{edition} view" in _record(feed, records - 1)

    with ThreadPoolExecutor(1) as pool:
        promotion = pool.submit(promote)
        during = list(_page_seconds(feed, promotion.done))
    seconds, is_seen = promotion.result()
    # The replaced entries are deleted after the promotion, so those pages count too.
    during += islice(_page_seconds(feed, lambda: False), _USUAL_PAGES)
    show(f"{edition} promotion: {seconds:,.1f} s, with {len(during):,} pages")
    show(
        f"  A page usually takes {usual:.3f} s. During the promotion, the median was "
        f"{statistics.median(during):.3f} s, and the slowest {max(during):.3f} s."
    )
    targets.at_most("Seconds longer than usual", max(during) - usual, _MOST_DELAY_SECONDS)
    targets.exactly("Changes seen by the first request after it", int(is_seen), 1)


def _page_seconds(feed: str, is_over: Callable[[], bool]) -> Iterator[float]:
    """Read a list's first three pages again and again. The first also counts the whole list."""
    while not is_over():
        for response, _ in islice(replies(feed, "ListRecords"), 3):
            yield response.elapsed.total_seconds()


def _record(feed: str, number: int) -> str:
    query = {
        "verb": "GetRecord",
        "metadataPrefix": "oai_dc",
        "identifier": f"oai:hub:large:{number}",
    }
    with harvester() as client:
        return client.get(feed, params=query).raise_for_status().text


if __name__ == "__main__":
    sys.exit(main())
