"""Times the feed's pages: at each end of a list, and against Sickle's reading of them."""

from dataclasses import dataclass
from itertools import islice
from statistics import median
from time import perf_counter

import httpx
from sickle import Sickle
from sickle.response import OAIResponse

from benchmarks.probes.oai_list import harvester, replies
from benchmarks.support.targets import Targets, show
from stook_rules.xml.namespaces import OAI

_MOST_LAST_TO_FIRST = 1.5
_LEAST_LEAD = 3
_REPEATS = 7
_SAMPLE_PAGES = 20


@dataclass(frozen=True, slots=True)
class _Page:
    url: httpx.URL
    records: int
    seconds: float


def time_pages(feed: str, published: int, targets: Targets) -> None:
    pages, live = [], 0
    for response, root in replies(feed, "ListRecords"):
        records = root.findall(f"{OAI}ListRecords/{OAI}record")
        live += sum(record.find(f"{OAI}metadata") is not None for record in records)
        pages.append(_Page(response.url, len(records), response.elapsed.total_seconds()))
    seconds = sum(page.seconds for page in pages)
    show(f"ListRecords: {len(pages):,} pages in {seconds:,.1f} s")
    targets.exactly("Records in the feed", live, published)
    # The list's very last page is short, which would flatter it.
    full = [page for page in pages if page.records == pages[0].records]
    with harvester() as client:
        _compare_ends(client, full, targets)
        _compare_with_sickle(client, full[:: max(1, len(full) // _SAMPLE_PAGES)], targets)


def _compare_ends(client: httpx.Client, pages: list[_Page], targets: Targets) -> None:
    ends = pages[0], pages[:2][-1], pages[-1]
    rounds = [[_seconds(client, page) for page in ends] for _ in range(_REPEATS)]
    first, second, last = map(median, zip(*rounds, strict=True))
    show(
        f"Medians of {_REPEATS}: the first page {first * 1000:,.0f} ms, the second "
        f"{second * 1000:,.0f} ms, the last full one {last * 1000:,.0f} ms "
        f"({last / second:.2f} times the second)"
    )
    targets.at_most("The last page's time against the first's", last / first, _MOST_LAST_TO_FIRST)


def _compare_with_sickle(client: httpx.Client, pages: list[_Page], targets: Targets) -> None:
    serving = plain = reading = 0.0
    for page in pages:
        serving += _seconds(client, page)
        plain += _seconds(client, page, {"Accept-Encoding": "identity"})
        reading += _sickle_seconds(client.get(page.url), page.records)
    show(
        f"Pages a second, over {len(pages)} pages: the server {len(pages) / serving:.1f} "
        f"({len(pages) / plain:.1f} uncompressed), Sickle {len(pages) / reading:.1f}"
    )
    targets.at_least("The server's rate against Sickle's", reading / serving, _LEAST_LEAD)


def _seconds(client: httpx.Client, page: _Page, headers: dict[str, str] | None = None) -> float:
    """From the request to the body's last byte. Inflating that is not the server's work."""
    with client.stream("GET", page.url, headers=headers) as response:
        for _ in response.raise_for_status().iter_raw():
            pass
    return response.elapsed.total_seconds()


def _sickle_seconds(response: httpx.Response, records: int) -> float:
    """What Sickle takes to give the records of a page that has already arrived."""
    sickle = Sickle(str(response.url))
    sickle.harvest = lambda **arguments: OAIResponse(response, arguments)
    started = perf_counter()
    read = sum(1 for _ in islice(sickle.ListRecords(metadataPrefix="oai_dc"), records))
    seconds = perf_counter() - started
    if read != records:
        raise RuntimeError(f"Sickle read {read:,} of the {records:,} records of {response.url}")
    return seconds
