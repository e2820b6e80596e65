"""Finds the record or tombstone that a feed has under an identifier."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from stook_dpla.fields import Fields, read_fields
from stook_oai_provider.ledger.entries import OAI_DC, LedgerEntry
from stook_oai_provider.ledger.feeds import Feeds, View
from stook_oai_provider.ledger.queries import ListFilter

_PAGE = 5000


@dataclass(frozen=True, slots=True)
class FeedRecord:
    """A tombstone has no `fields`."""

    identifier: str
    fields: Fields | None


def find(identifier: str, view: View) -> FeedRecord | None:
    """By OAI identifier, with or without the hub's prefix."""
    for name in (identifier, view.hub.identifier_prefix + identifier):
        for line in view.ledger.find([name]):
            if line.deleted:
                return FeedRecord(name, None)
            return FeedRecord(name, read_fields(view.documents([line.claim])[name], name))
    return None


def ledger_lines(feeds: Feeds, feed: str) -> Iterator[LedgerEntry]:
    """Yield all of a feed's ledger: records and tombstones alike."""
    after = ""
    while page := feeds.read(feed, partial(_page, after)):
        yield from page
        after = page[-1].claim.identifier


def _page(after: str, view: View) -> list[LedgerEntry]:
    return view.ledger.page(ListFilter(OAI_DC.prefix), after, _PAGE)
