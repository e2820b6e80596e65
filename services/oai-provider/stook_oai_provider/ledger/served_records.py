"""Iterates over a feed's records, for work other than answering OAI-PMH."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from stook_oai_provider.ledger.feeds import Feeds, View
from stook_records.limits import BATCH_BYTES, BATCH_RECORDS, fitting


@dataclass(frozen=True, slots=True)
class Served:
    """A record in its own format."""

    identifier: str
    source: str
    harvested_id: str
    xml: str


def served(feeds: Feeds, feed: str, source: str | None) -> Iterator[Served]:
    """Yield the records of one source, or of all, by identifier, as a harvester would get them."""
    after = ""
    while page := feeds.read(feed, partial(_page, source, after)):
        yield from page
        after = page[-1].identifier


def _page(source: str | None, after: str, view: View) -> list[Served]:
    claims = [line.claim for line in view.ledger.live(source, after, BATCH_RECORDS)]
    claims = claims[: fitting((each.size for each in claims), BATCH_BYTES)]
    xml = view.documents(claims)
    return [Served(c.identifier, c.source, c.harvested_id, xml[c.identifier]) for c in claims]
