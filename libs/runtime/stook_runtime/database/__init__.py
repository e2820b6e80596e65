"""Defines the interface of a service's own database, and helpers for writing to it."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from datetime import datetime
from functools import lru_cache
from importlib import import_module
from typing import Any

from sqlalchemy import ColumnElement, Connection, Engine, Insert, Table, bindparam, exc

from stook_records.errors import OutageError

# SQLSTATE class 54. psycopg calls these errors operational, but a retry never helps.
_LIMIT_EXCEEDED = "54"


class Database(ABC):
    """Transactions, locks and a clock that all replicas of a service share.

    Every method raises `OutageError` when the datastore cannot be used for now.
    """

    def __init__(self, engine: Engine) -> None:
        self._engine = engine

    @contextmanager
    def read(self) -> Iterator[Connection]:
        """A connection on which each statement sees what was committed before it began."""
        try:
            with self._engine.connect() as connection:
                yield connection
        except (exc.OperationalError, exc.InterfaceError, exc.TimeoutError) as error:
            cause = getattr(error, "orig", error)
            if str(getattr(cause, "sqlstate", "")).startswith(_LIMIT_EXCEEDED):
                raise
            raise OutageError(
                f"The database cannot be used: {' '.join(str(cause).split())}"
            ) from error

    @contextmanager
    def write(self) -> Iterator[Connection]:
        """A transaction: durable when the block ends, undone if it raises."""
        with self.read() as connection, connection.begin():
            yield connection

    def ping(self) -> None:
        with self.read() as connection:
            connection.exec_driver_sql("SELECT 1")

    @abstractmethod
    def lock(self, name: str, *, wait: bool = True) -> AbstractContextManager[bool]:
        """Take a lock against other threads and processes. Yields whether it was acquired.

        It is not re-entrant, and it is freed when its holder dies.
        """

    @abstractmethod
    def now(self) -> datetime:
        """The time in UTC."""

    def close(self) -> None:
        self._engine.dispose()


def upsert(connection: Connection, table: Table, rows: Sequence[Mapping[str, Any]]) -> None:
    """Insert rows. Where the primary key exists already, overwrite the columns given."""
    if rows:
        connection.execute(_upsert(connection.dialect.name, table, tuple(rows[0])), rows)


def among(column: ColumnElement[str], values: Sequence[str]) -> ColumnElement[bool]:
    """Like `in_`, but faster for a long list, since `in_` inspects each value."""
    return column.in_(bindparam(None, list(values), column.type, expanding=True))


@lru_cache(maxsize=256)
def _upsert(dialect: str, table: Table, names: tuple[str, ...]) -> Insert:
    keys = [column.name for column in table.primary_key]
    insert = import_module(f"sqlalchemy.dialects.{dialect}").insert(table)
    changes = {name: insert.excluded[name] for name in names if name not in keys}
    statement: Insert = (
        insert.on_conflict_do_update(index_elements=keys, set_=changes)
        if changes
        else insert.on_conflict_do_nothing()
    )
    return statement
