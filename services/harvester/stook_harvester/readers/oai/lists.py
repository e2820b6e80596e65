"""Reads an OAI-PMH list to its end, and checks that the provider did not cut it short."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace

from stook_harvester.models.bookmark import ListPlace
from stook_harvester.readers import HarvestError, Notice, Retract, Unusable
from stook_harvester.readers.disk_set import DiskSet
from stook_harvester.readers.oai.client import OaiClient, OaiError
from stook_harvester.readers.oai.replies import Reply
from stook_harvester.readers.oai_records import Header, header_of
from stook_rules.xml.namespaces import OAI
from stook_rules.xml.parsing import Element

# Each list's items, and where an item has its name.
_ITEMS = {
    "ListRecords": (f"{OAI}record", f"{OAI}header/{OAI}identifier"),
    "ListIdentifiers": (f"{OAI}header", f"{OAI}identifier"),
    "ListSets": (f"{OAI}set", f"{OAI}setSpec"),
}
_RESTARTS = 3
_STALE_PAGES = 3
_EMPTY_PAGES = 200  # Some providers cut their pages first and filter them afterwards.
_SHORTFALL = 0.05


@dataclass(frozen=True, slots=True)
class ListPage:
    """`onward` is where the list continues, or None on its last page."""

    items: Sequence[tuple[Element, Header]]
    broken: Sequence[Unusable]
    onward: ListPlace | None


class _LostPlaceError(Exception):
    """The list cannot go on from its token."""


class OaiList:
    """Iterate to read it. After `Retract`, it starts again. `name` is for messages: "the feed"."""

    def __init__(
        self,
        client: OaiClient,
        verb: str,
        arguments: Mapping[str, str],
        name: str,
        place: ListPlace | None = None,
    ) -> None:
        self._client = client
        self._verb = verb
        self._arguments = arguments
        self._name = name
        self.place = place or ListPlace()

    def __iter__(self) -> Iterator[ListPage | Notice | Retract]:
        while True:
            try:
                with closing(DiskSet()) as seen:
                    yield from self._pages(seen)
                return
            except _LostPlaceError as error:
                lost = f"{self._client.url} lost our place in {self._name}"
                if self.place.restarts == _RESTARTS:
                    raise HarvestError(
                        f"{lost} {_RESTARTS + 1} times. Ask the contributor to make resumption "
                        "tokens last longer, or harvest smaller sets."
                    ) from error
                self.place = ListPlace(restarts=self.place.restarts + 1)
                yield Retract()
                yield Notice(f"{lost}, so that list was read again from its start.")

    def _pages(self, seen: DiskSet) -> Iterator[ListPage | Notice]:
        stale = empty = 0
        # A token that never changes stands for a cursor at the provider, which each request moves.
        doubtful, is_cursor = bool(self.place.token), False
        while reply := self._ask():
            yield from reply.notices
            asked_with = self.place.token
            items, new = self._advance(reply, seen)
            is_empty = not (items or reply.broken)
            repeated = bool(asked_with) and self.place.token == asked_with
            is_cursor |= repeated and bool(new)
            if is_cursor and (doubtful or self._client.tries > 1):
                raise _LostPlaceError
            doubtful = False
            stale, empty = (0, 0) if new else (stale + (not is_empty), empty + is_empty)
            stuck = repeated and not new
            ended = not self.place.token or (is_empty and stuck and self.place.size)
            if not ended and (stuck or stale == _STALE_PAGES or empty == _EMPTY_PAGES):
                raise HarvestError(
                    f"{self._client.url} sends page after page of {self._name} with nothing new "
                    "in them. Tell the contributor that its resumption tokens go in a circle."
                )
            yield ListPage(items, reply.broken, None if ended else self.place)
            if ended:
                yield from self._check_size("an empty page" if is_empty else None)
                return
        yield from self._check_size("an error")

    def _ask(self) -> Reply | None:
        """The next page, or None for an error that may only mean that there is no more."""
        place = self.place
        try:
            arguments = {"resumptionToken": place.token} if place.token else self._arguments
            return self._client.ask(self._verb, arguments)
        except OaiError as error:
            if error.code in ("noRecordsMatch", "noSetHierarchy"):
                return None
            if not place.token:
                raise
            # Some providers put a token on the last page too, and then refuse it every time.
            if place.restarts and place.seen == place.size:
                return None
            raise _LostPlaceError from error

    def _advance(self, reply: Reply, seen: DiskSet) -> tuple[list[tuple[Element, Header]], int]:
        """A page's items with their headers, and how many of them are new."""
        tag, name_path = _ITEMS[self._verb]
        items = [(e, header_of(e)) for e in reply.root.iterfind(f"{OAI}{self._verb}/{tag}")]
        names = [
            header.id or each.findtext(name_path) or "".join(each.itertext())
            for each, header in items
        ]
        new = seen.add([*names, *(each.id for each in reply.broken)])
        token, size = token_of(reply)
        place = self.place
        self.place = replace(place, token=token, seen=place.seen + new, size=max(place.size, size))
        return items, new

    def _check_size(self, ending: str | None) -> Iterator[Notice]:
        seen, size = self.place.seen, self.place.size
        if seen >= size or self._verb == "ListSets":
            return
        short = f"{self._client.url} said that {self._name} has {size:,} records, but sent {seen:,}"
        if ending and size - seen > size * _SHORTFALL:
            raise HarvestError(
                f"{short} and then {ending}. Run it again; if this stays, tell the contributor."
            )
        yield Notice(f"{short}. Its figure may be an estimate; if in doubt, ask the contributor.")


def token_of(reply: Reply) -> tuple[str, int]:
    """A page's resumption token, and the size that it gives for the list, or else 0."""
    for element in reply.root.iterfind(f"*/{OAI}resumptionToken"):
        size = element.get("completeListSize", "").strip()
        return (element.text or "").strip(), int(size) if size.isdecimal() and not size[12:] else 0
    return "", 0
