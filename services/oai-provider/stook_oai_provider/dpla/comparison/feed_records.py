"""What a feed has, or once had, under an identifier."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from stook_oai_provider.dpla.preflight.fields import Fields, read_fields
from stook_oai_provider.ledger.entries import OAI_DC, Line
from stook_oai_provider.ledger.feeds import Feeds, View
from stook_oai_provider.ledger.queries import Selection

_PAGE = 5000


@dataclass(frozen=True, slots=True)
class Held:
    """A tombstone has no `fields`."""

    identifier: str
    fields: Fields | None


def find(identifier: str, view: View) -> Held | None:
    """By OAI identifier, with or without the hub's prefix."""
    for name in (identifier, view.hub.identifier_prefix + identifier):
        for line in view.ledger.find([name]):
            if line.deleted:
                return Held(name, None)
            return Held(name, read_fields(view.documents([line.claim])[name], name))
    return None


def ledger_lines(feeds: Feeds, feed: str) -> Iterator[Line]:
    """Of records and tombstones alike."""
    after = ""
    while page := feeds.read(feed, partial(_page, after)):
        yield from page
        after = page[-1].claim.identifier


def _page(after: str, view: View) -> list[Line]:
    return view.ledger.page(Selection(OAI_DC.prefix), after, _PAGE)
