"""Queries a feed's ledger."""

from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import ColumnElement, Connection, func, or_, select

from stook_client.models.oai_provider.feeds import Clash
from stook_oai_provider.ledger.entries import OAI_DC, Claim, LedgerEntry
from stook_oai_provider.tables import ledger
from stook_records.oai import with_outer_sets
from stook_runtime.database import among


@dataclass(frozen=True, slots=True)
class ListFilter:
    """What a list asks for. The times are inclusive, in seconds since 1970."""

    prefix: str
    set: str | None = None
    start: int | None = None
    end: int | None = None


class Ledger:
    def __init__(self, connection: Connection, feed: str) -> None:
        self._connection = connection
        self._ours = ledger.c.feed == feed

    def find(self, identifiers: Sequence[str]) -> list[LedgerEntry]:
        return self._lines([among(ledger.c.identifier, identifiers)], len(identifiers))

    def page(self, selection: ListFilter, after: str, limit: int) -> list[LedgerEntry]:
        """Entries are ordered by identifier, which never changes, so no list shows one twice."""
        return self._lines([*_conditions(selection), ledger.c.identifier > after], limit)

    def count(self, selection: ListFilter) -> int:
        query = select(func.count()).where(self._ours, *_conditions(selection))
        return self._connection.execute(query).scalar_one()

    def count_by_state(self) -> tuple[int, int]:
        """How many records, and how many tombstones."""
        query = select(
            func.count().filter(~ledger.c.deleted), func.count().filter(ledger.c.deleted)
        )
        row = self._connection.execute(query.where(self._ours)).one()
        return row[0], row[1]

    def sets(self) -> list[str]:
        """Every set that has a record or a tombstone, and the sets above it."""
        rows = self._connection.scalars(select(ledger.c.sets).where(self._ours).distinct())
        return with_outer_sets(spec for sets in rows for spec in sets.split())

    def clashes(self) -> list[Clash]:
        pair = ledger.c.source, ledger.c.rival
        query = select(*pair, func.count(), func.min(ledger.c.identifier))
        query = query.where(self._ours, ledger.c.rival.is_not(None)).group_by(*pair).order_by(*pair)
        return [Clash(*row) for row in self._connection.execute(query)]

    def live(self, source: str | None, after: str, limit: int) -> list[LedgerEntry]:
        """A page of the records that are served: all of them, or one source's."""
        return self._lines([*_live(source), ledger.c.identifier > after], limit)

    def count_live(self, source: str | None) -> int:
        query = select(func.count()).where(self._ours, *_live(source))
        return self._connection.execute(query).scalar_one()

    def _lines(self, conditions: Sequence[ColumnElement[bool]], limit: int) -> list[LedgerEntry]:
        columns = [ledger.c[name] for name in (*Claim._fields, *LedgerEntry._fields[1:])]
        query = select(*columns).where(self._ours, *conditions).order_by(ledger.c.identifier)
        rows = self._connection.execute(query.limit(limit)).all()
        width = len(Claim._fields)
        return [LedgerEntry(Claim(*row[:width]), *row[width:]) for row in rows]


def _live(source: str | None) -> list[ColumnElement[bool]]:
    return [~ledger.c.deleted, *([ledger.c.source == source] if source else [])]


def _conditions(selection: ListFilter) -> list[ColumnElement[bool]]:
    conditions = []
    if selection.prefix != OAI_DC.prefix:
        conditions.append(ledger.c.prefixes.contains(f" {selection.prefix} ", autoescape=True))
    if selection.set:
        within = (ledger.c.sets.contains(f" {selection.set}{end}", autoescape=True) for end in " :")
        conditions.append(or_(*within))
    if selection.start is not None:
        conditions.append(ledger.c.datestamp >= selection.start)
    if selection.end is not None:
        conditions.append(ledger.c.datestamp <= selection.end)
    return conditions
