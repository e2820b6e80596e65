"""Copies and compares rows in their stored form, between SQLite and PostgreSQL databases."""

import hashlib
from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import Any

from sqlalchemy import (
    ColumnElement,
    Connection,
    Table,
    TypeDecorator,
    column,
    delete,
    func,
    insert,
    select,
    true,
    type_coerce,
)
from sqlalchemy import table as bare_table
from sqlalchemy.types import TypeEngine

from stook_runtime.backups.layout import Layout, Scope
from stook_runtime.chunks import chunks
from stook_runtime.database import Database

_ROWS = 100  # Few, since a row may hold a whole record.


def copy(
    origin: Database,
    target: Connection,
    table: Table,
    which: ColumnElement[bool],
    serial: str | None = None,
) -> None:
    into = bare_table(table.name, *(column(name, kind) for name, kind in _kinds(table).items()))
    last = serial and target.scalar(select(func.max(table.c[serial])))
    for rows in chunks(_read(origin, table, which), _ROWS):
        moved = [row | {serial: row[serial] + last} for row in rows] if serial and last else rows
        target.execute(insert(into), moved)


def replace(layout: Layout, origin: Database, target: Connection, scope: Scope) -> None:
    """Replace the target's rows of some sources with the origin's."""
    for table in layout.tables:
        target.execute(delete(table).where(layout.rows_of(table, scope)))
    for table in layout.tables:
        copy(origin, target, table, layout.rows_of(table, scope), layout.serials.get(table))


def marks(layout: Layout, database: Database, sources: Collection[str] | None) -> dict[str, int]:
    """Compute a checksum for each source that has rows. Only rows that name the source count."""
    sums: dict[str, int] = defaultdict(int)
    for source in layout.sources:
        table = source.table
        which = true() if sources is None else source.in_(list(sources))
        for row in _read(database, table, which):
            row.pop(layout.serials.get(table, ""), None)
            sums[row[source.name]] += mark_of([table.name, *row.values()])  # In any order.
    return dict(sums)


def mark_of(value: object) -> int:
    return int.from_bytes(hashlib.blake2b(repr(value).encode(), digest_size=16).digest())


def _read(database: Database, table: Table, which: ColumnElement[bool]) -> Iterator[dict[str, Any]]:
    columns = (type_coerce(table.c[name], kind).label(name) for name, kind in _kinds(table).items())
    query = select(*columns).where(which).execution_options(yield_per=_ROWS)
    with database.read() as connection:
        yield from map(dict, connection.execute(query).mappings())


def _kinds(table: Table) -> dict[str, TypeEngine[Any]]:
    """The columns' plain SQL types.

    Stook's own types would decode each value only to encode it again.
    """
    return {
        each.name: each.type.impl_instance if isinstance(each.type, TypeDecorator) else each.type
        for each in table.c
    }
