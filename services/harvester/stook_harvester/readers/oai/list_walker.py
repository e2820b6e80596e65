"""Reads the lists that make up a harvest, one after another, with a bookmark at each page."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

from stook_harvester.hub.harvest_config import OaiHarvest
from stook_harvester.models.bookmark import Bookmark, ListPlace
from stook_harvester.readers import Begin, Deleted, Excluded, Fact, HarvestError, Notice, Unusable
from stook_harvester.readers.ids import hashed_id
from stook_harvester.readers.oai.client import OaiClient, OaiError
from stook_harvester.readers.oai.lists import ListPage, OaiList
from stook_harvester.readers.oai_records import RECORD, Header, read_live_record, read_record
from stook_harvester.readers.web import RetriesExhaustedError
from stook_records.oai import is_within
from stook_rules.xml.parsing import Element, serialize

_FAILURES_IN_A_ROW = 20
_ONE_BY_ONE = (
    "If it always fails at this place, one record may be the cause: `one_by_one = true` in "
    "[harvest] asks for each record alone, and loses only that one."
)


@dataclass(frozen=True, slots=True)
class _Step:
    """A list, and what to make of each item in it."""

    verb: str
    set: str
    since: str | None
    read: Callable[[Element, Header], Iterator[Fact]]

    @property
    def name(self) -> str:
        return f'the set "{self.set}"' if self.set else "the feed"


class ListWalker:
    def __init__(self, client: OaiClient, config: OaiHarvest, start: Bookmark) -> None:
        self._client = client
        self._config = config
        self._mark = start
        self._number = self._failures = 0

    def __iter__(self) -> Iterator[Fact]:
        for number, step in enumerate(self._steps()):
            if number >= self._mark.lists_read:
                yield from self._read(step)
                self._mark = replace(self._mark, lists_read=number + 1, place=ListPlace())
                yield self._mark

    def _steps(self) -> Iterator[_Step]:
        config, since = self._config, self._mark.since
        if config.sets and since:
            # A set's own list does not tell of a record that has left it.
            yield _Step("ListIdentifiers", "", since, self._read_change)
        verb = "ListIdentifiers" if config.one_by_one else "ListRecords"
        for spec in dict.fromkeys(config.sets or [""]):
            if not any(is_within(spec, excluded) for excluded in config.exclude_sets):
                yield _Step(verb, spec, since, partial(self._read_item, spec))
        if not self._mark.names_sets:  # Then only listing a set shows what is in it.
            for spec in config.exclude_sets:
                yield _Step("ListIdentifiers", spec, None, self._read_excluded)

    def _read(self, step: _Step) -> Iterator[Fact]:
        place = self._mark.place
        if not place.token:
            yield Begin()
        self._number = place.seen
        given = {
            "metadataPrefix": self._config.metadata_prefix,
            "set": step.set,
            "from": step.since,
        }
        arguments = {name: value for name, value in given.items() if value}
        listing = OaiList(self._client, step.verb, arguments, step.name, place)
        try:
            for part in listing:
                if isinstance(part, ListPage):
                    yield from self._read_page(step, part, listing.place)
                else:
                    yield part
        except RetriesExhaustedError as error:
            if error.answered and step.verb == "ListRecords":
                raise RetriesExhaustedError(f"{error} {_ONE_BY_ONE}", answered=True) from error
            raise
        if step.set in self._config.sets and not (step.since or listing.place.seen):
            yield Notice(f"There are no {self._config.metadata_prefix} records in {step.name}.")

    def _read_page(self, step: _Step, page: ListPage, place: ListPlace) -> Iterator[Fact]:
        if place.restarts > self._mark.place.restarts:
            self._number = 0
        for item, header in page.items:
            self._number += 1
            yield from step.read(item, header)
        yield from page.broken
        if page.onward:
            self._mark = replace(self._mark, place=page.onward)
            yield self._mark

    def _read_change(self, item: Element, header: Header) -> Iterator[Fact]:
        if header.deleted or (self._mark.names_sets and not header.is_in(*self._config.sets)):
            yield from self._read_excluded(item, header)

    def _read_excluded(self, item: Element, header: Header) -> Iterator[Fact]:
        if header.id:
            yield Excluded(header.id)

    def _read_item(self, spec: str, item: Element, header: Header) -> Iterator[Fact]:
        if not header.deleted and not (header.is_in(spec) if spec else header.sets):
            if self._mark.names_sets:
                self._mark = replace(self._mark, names_sets=False)
            if header.sets:
                yield Notice(
                    f'Asked for the set "{spec}", the provider sent records that it says are in '
                    "other sets. It may forget the set on later pages. They were kept; "
                    "`exclude_sets` leaves them out."
                )
        origin = f"record {self._number:,} of {f'the set {spec}' if spec else 'the feed'}"
        if self._config.exclude_sets and header.is_in(*self._config.exclude_sets):
            yield from self._read_excluded(item, header)
        elif not header.id and not header.deleted:
            reason = f"The header of {origin} has no identifier."
            yield Unusable(hashed_id(serialize(item)), "no-id", reason)
        elif header.deleted:
            yield Deleted(header.id or origin)
        elif item.tag == RECORD:
            yield read_live_record(item, header.id, origin)
        else:
            yield from self._fetch(header.id, origin)

    def _fetch(self, record_id: str, origin: str) -> Iterator[Fact]:
        arguments = {"identifier": record_id, "metadataPrefix": self._config.metadata_prefix}
        try:
            reply = self._client.ask("GetRecord", arguments)
        except (OaiError, RetriesExhaustedError) as error:
            self._failures += 1
            if isinstance(error, RetriesExhaustedError) and not error.answered:
                raise
            if self._failures == _FAILURES_IN_A_ROW:
                raise HarvestError(f"{self._failures} records in a row failed: {error}") from error
            # Its datestamp may not change when it is corrected, so the next harvest must be full.
            self._mark = replace(self._mark, as_of=None)
            yield Unusable(record_id, "not-sent", f"The provider cannot send the record: {error}")
            return
        self._failures = 0
        yield from reply.notices
        if (record := reply.root.find(f"*/{RECORD}")) is not None:
            yield read_record(record, record_id, origin)
        else:
            empty = Unusable(record_id, "no-metadata", "The provider's answer has no record in it.")
            yield replace(next(iter(reply.broken), empty), id=record_id)
