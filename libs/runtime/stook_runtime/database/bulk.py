"""Inserts many rows at once, without SQLAlchemy's work on each row."""

from collections.abc import Sequence
from itertools import chain
from typing import Any

from sqlalchemy import Connection, Table, exc

from stook_runtime.chunks import chunks

_ROWS_IN_A_STATEMENT = 250


def insert_many(
    connection: Connection, table: Table, columns: Sequence[str], rows: Sequence[Sequence[Any]]
) -> None:
    """Insert rows, each with a value for each of `columns`. No row's key may exist already."""
    if not rows:
        return
    dialect = connection.dialect
    encoders = (
        table.c[name].type.dialect_impl(dialect).bind_processor(dialect) for name in columns
    )
    by_column = zip(encoders, zip(*rows, strict=True), strict=True)
    encoded = zip(
        *(map(encode, each) if encode else each for encode, each in by_column), strict=True
    )
    quote = dialect.identifier_preparer.quote
    target = f"{quote(table.name)} ({', '.join(map(quote, columns))})"
    (_insert if dialect.name == "sqlite" else _copy)(connection, target, list(encoded))


def _insert(connection: Connection, target: str, rows: Sequence[Sequence[Any]]) -> None:
    """Many rows go in each statement, since `executemany` releases the GIL at every row."""
    marks = f"({', '.join('?' * len(rows[0]))})"
    for some in chunks(rows, _ROWS_IN_A_STATEMENT):
        sql = f"INSERT INTO {target} VALUES {', '.join([marks] * len(some))}"
        connection.exec_driver_sql(sql, tuple(chain.from_iterable(some)))


def _copy(connection: Connection, target: str, rows: Sequence[Sequence[Any]]) -> None:
    sql, driver_error = f"COPY {target} FROM STDIN", connection.dialect.loaded_dbapi.Error
    cursor: Any = connection.connection.cursor()
    try:
        with cursor, cursor.copy(sql) as copy:
            for row in rows:
                copy.write_row(row)
    except driver_error as error:  # As SQLAlchemy would raise it, so that an outage is recognised.
        raise exc.DBAPIError.instance(sql, None, error, driver_error) from error
