"""Reading a feed's ledger."""

from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import ColumnElement, Connection, func, or_, select

from stook_oai_provider.entries import OAI_DC, Claim, Line
from stook_oai_provider.tables import ledger


@dataclass(frozen=True, slots=True)
class Selection:
    """What a list asks for. The times are inclusive, in seconds since 1970."""

    prefix: str
    set: str | None = None
    start: int | None = None
    end: int | None = None


class Ledger:
    def __init__(self, connection: Connection, feed: str) -> None:
        self._connection = connection
        self._ours = ledger.c.feed == feed

    def find(self, identifiers: Sequence[str]) -> list[Line]:
        return self._lines([ledger.c.identifier.in_(identifiers)], len(identifiers))

    def page(self, selection: Selection, after: str, limit: int) -> list[Line]:
        """Lines go by identifier, which never changes, so no list shows one twice."""
        return self._lines([*_conditions(selection), ledger.c.identifier > after], limit)

    def count(self, selection: Selection) -> int:
        query = select(func.count()).where(self._ours, *_conditions(selection))
        return self._connection.execute(query).scalar_one()

    def count_by_state(self) -> tuple[int, int]:
        """How many records, and how many tombstones."""
        query = select(
            func.count().filter(~ledger.c.deleted), func.count().filter(ledger.c.deleted)
        )
        row = self._connection.execute(query.where(self._ours)).one()
        return row[0], row[1]

    def sets(self) -> tuple[str, ...]:
        """Every set that has a record or a tombstone, and the sets above it."""
        rows = self._connection.scalars(select(ledger.c.sets).where(self._ours).distinct())
        paths = {tuple(spec.split(":")) for sets in rows for spec in sets.split()}
        return tuple(sorted({":".join(p[: n + 1]) for p in paths for n in range(len(p))}))

    def _lines(self, conditions: Sequence[ColumnElement[bool]], limit: int) -> list[Line]:
        columns = [ledger.c[name] for name in (*Claim._fields, *Line._fields[1:])]
        query = select(*columns).where(self._ours, *conditions).order_by(ledger.c.identifier)
        rows = self._connection.execute(query.limit(limit))
        return [Line(Claim(*row[:-3]), *row[-3:]) for row in rows]


def _conditions(selection: Selection) -> list[ColumnElement[bool]]:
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
