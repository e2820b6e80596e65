"""Runs eight harvesters at once, while a run changes the feed that they read."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime

import httpx

from benchmarks.probes.oai_list import pages, replies
from benchmarks.support.resource_usage import measure
from benchmarks.support.servers import Server
from benchmarks.support.targets import Targets, show
from benchmarks.workloads.hubs import Hub, rate
from stook_rules.xml.namespaces import OAI
from stook_rules.xml.parsing import XmlError

_HARVESTERS = 8
_ERRORS_SHOWN = 5
_PAUSE_SECONDS = 1


@dataclass(slots=True)
class _HarvestLog:
    seconds: list[float] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)


def harvest_during_a_run(server: Server, hub: Hub, rank: int, targets: Targets) -> None:
    """The source at `rank` by size gets a new edition first, or the feed would not change."""
    source = replace(hub.sources[rank - 1], edition=hub.sources[rank - 1].edition + 1)
    source.write_records(hub.replies)
    since = f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}"
    log, moved = _HarvestLog(), threading.Event()
    with ThreadPoolExecutor(_HARVESTERS) as pool:
        harvests = [pool.submit(_harvest, server.feed, moved, log) for _ in range(_HARVESTERS)]
        try:
            run = measure("run", source.name, "--full", "--url", server.url)
            hub.sources[rank - 1] = source
            hub.save()
            published = server.published()
        finally:
            moved.set()
        for harvest in harvests:
            harvest.result()

    show(
        f"A run of {source.name} beside {_HARVESTERS} harvesters: {rate(source.size, run.seconds)}"
    )
    slowest = max(log.seconds, default=0)
    show(f"  They read {len(log.seconds):,} pages, and the slowest took {slowest:.1f} s")
    for error in log.errors[:_ERRORS_SHOWN]:
        show(f"  {error}")
    targets.exactly("Errors", len(log.errors), 0)
    targets.exactly("Records in the feed", published, hub.published)
    changes = pages(server.feed, "ListIdentifiers", since)
    stamped = sum(len(page.findall(f"*/{OAI}header")) for page in changes)
    targets.at_least("Records that the run stamped", stamped, 1)


def _harvest(feed: str, moved: threading.Event, log: _HarvestLog) -> None:
    """List the feed again and again, until a page that was asked for after it moved."""
    while not moved.is_set():
        is_last = False
        try:
            for response, page in replies(feed, "ListRecords"):
                log.seconds.append(response.elapsed.total_seconds())
                if page.find(f"{OAI}ListRecords/{OAI}record") is None:
                    log.errors.append(f"No records: {page.findtext(f'{OAI}error')}")
                if is_last:
                    return
                is_last = moved.is_set()
        except (httpx.HTTPError, XmlError) as error:
            log.errors.append(repr(error))
            time.sleep(_PAUSE_SECONDS)
