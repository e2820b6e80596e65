"""Queries a feed's ledger."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import ColumnElement, Connection, Row, Select, func, or_, select

from stook_client.models.oai_provider.feeds import Clash
from stook_oai_provider.ledger.entries import OAI_DC, Claim, LedgerEntry
from stook_oai_provider.tables import entries, moves
from stook_records.oai import with_outer_sets
from stook_runtime.database import among

CLAIM_COLUMNS = [entries.c[name] for name in Claim._fields]
ENTRY_COLUMNS = [*CLAIM_COLUMNS, *entries.c["prefixes", "stamp", "deleted", "rivals"]]

_DATESTAMP = (
    select(moves.c.datestamp)
    .where(moves.c.feed == entries.c.feed, moves.c.number == entries.c.stamp)
    .scalar_subquery()
)


@dataclass(frozen=True, slots=True)
class ListFilter:
    """What a list asks for. The times are inclusive, in seconds since 1970."""

    prefix: str
    set: str | None = None
    start: int | None = None
    end: int | None = None


class Ledger:
    """A feed's entries as they are after the move `version`."""

    def __init__(self, connection: Connection, feed: str, version: int) -> None:
        self._connection = connection
        self._feed = feed
        self.version = version
        self._ours = (entries.c.feed == feed) & in_version(version)

    def find(self, identifiers: Sequence[str]) -> list[LedgerEntry]:
        """The entries that exist, in any order."""
        return self._entries(self._select(among(entries.c.identifier, identifiers)))

    def page(self, selection: ListFilter, after: str, limit: int) -> list[LedgerEntry]:
        """Entries are ordered by identifier, which never changes, so no list shows one twice."""
        return self._page(self._conditions(selection), after, limit)

    def count(self, selection: ListFilter) -> int:
        query = select(func.count()).where(self._ours, *self._conditions(selection))
        return self._connection.execute(query).scalar_one()

    def count_by_state(self) -> tuple[int, int]:
        """How many records, and how many tombstones."""
        query = select(
            func.count().filter(~entries.c.deleted), func.count().filter(entries.c.deleted)
        )
        row = self._connection.execute(query.where(self._ours)).one()
        return row[0], row[1]

    def sets(self) -> list[str]:
        """Every set that has a record or a tombstone, and the sets above it."""
        rows = self._connection.scalars(select(entries.c.sets).where(self._ours).distinct())
        return with_outer_sets(spec for sets in rows for spec in sets.split())

    def clashes(self) -> list[Clash]:
        pair = entries.c.source, entries.c.rival
        query = select(*pair, func.count(), func.min(entries.c.identifier))
        query = query.where(self._ours, entries.c.rival.is_not(None))
        return [
            Clash(*row) for row in self._connection.execute(query.group_by(*pair).order_by(*pair))
        ]

    def live(self, source: str | None, after: str, limit: int) -> list[LedgerEntry]:
        """A page of the records that are served: all of them, or one source's."""
        return self._page(_live(source), after, limit)

    def count_live(self, source: str | None) -> int:
        query = select(func.count()).where(self._ours, *_live(source))
        return self._connection.execute(query).scalar_one()

    def _conditions(self, selection: ListFilter) -> list[ColumnElement[bool]]:
        conditions = []
        if selection.prefix != OAI_DC.prefix:
            conditions.append(entries.c.prefixes.contains(f" {selection.prefix} ", autoescape=True))
        if spec := selection.set:
            within = (entries.c.sets.contains(f" {spec}{end}", autoescape=True) for end in " :")
            conditions.append(or_(*within))
        times = []
        if selection.start is not None:
            times.append(moves.c.datestamp >= selection.start)
        if selection.end is not None:
            times.append(moves.c.datestamp <= selection.end)
        if times:
            chosen = select(moves.c.number).where(moves.c.feed == self._feed, *times)
            # Without IS TRUE, PostgreSQL may plan a join, and then sort the ledger for each page.
            conditions.append(entries.c.stamp.in_(chosen).is_(True))
        return conditions

    def _page(
        self, conditions: Sequence[ColumnElement[bool]], after: str, limit: int
    ) -> list[LedgerEntry]:
        query = self._select(*conditions, entries.c.identifier > after)
        return self._entries(query.order_by(entries.c.identifier).limit(limit))

    def _select(self, *conditions: ColumnElement[bool]) -> Select[Any]:
        return select(*ENTRY_COLUMNS, _DATESTAMP).where(self._ours, *conditions)

    def _entries(self, query: Select[Any]) -> list[LedgerEntry]:
        return list(map(as_entry, self._connection.execute(query).all()))


def in_version(version: int | ColumnElement[int]) -> ColumnElement[bool]:
    """Whether a row is part of its feed after this move."""
    return (entries.c.since <= version) & (entries.c.until.is_(None) | (entries.c.until > version))


def as_entry(row: Row[Any]) -> LedgerEntry:
    return LedgerEntry(Claim._make(row[: len(CLAIM_COLUMNS)]), *row[len(CLAIM_COLUMNS) :])


def _live(source: str | None) -> list[ColumnElement[bool]]:
    return [~entries.c.deleted, *([entries.c.source == source] if source else [])]
