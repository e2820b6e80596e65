"""Implements a service's database as a schema in PostgreSQL, for a cluster."""

import hashlib
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime

from sqlalchemy import Connection, create_engine, exc, func, inspect, make_url, select
from sqlalchemy.schema import CreateSchema

from stook_records.errors import InvalidError
from stook_runtime.database import Database

_LOCK_POLL_SECONDS = 0.03
# Keepalives end a call, and free a lock, when the other machine vanishes without a word.
_CONNECTION = {
    "connect_timeout": "5",
    "keepalives_idle": "20",
    "keepalives_interval": "5",
    "keepalives_count": "4",
}
_SESSION = "-c tcp_keepalives_idle=20 -c tcp_keepalives_interval=5 -c tcp_keepalives_count=4"


class PostgresDatabase(Database):
    """A lock lasts as long as its connection, so a restart of the server frees every lock."""

    def __init__(self, address: str, schema: str) -> None:
        try:
            url = make_url(address)
        except (exc.ArgumentError, ValueError):
            url = None
        if url is None or url.get_backend_name() not in ("postgres", "postgresql"):
            raise InvalidError("STOOK_DATABASE must be like postgresql://USER:PASSWORD@HOST/NAME.")
        url = url.set(drivername="postgresql+psycopg", query=_CONNECTION | dict(url.query))
        options = f"{url.query.get('options', '')} {_SESSION} -c search_path={schema}"
        super().__init__(
            create_engine(
                url, connect_args={"options": options}, pool_pre_ping=True, max_overflow=25
            )
        )
        self._schema = schema
        with self.lock("schema"), self.write() as connection:
            try:
                if not inspect(connection).has_schema(schema):
                    connection.execute(CreateSchema(schema))
            except exc.ProgrammingError as error:
                raise InvalidError(f"The schema {schema} cannot be made: {error.orig}") from error

    @contextmanager
    def lock(self, name: str, *, wait: bool = True) -> Iterator[bool]:
        digest = hashlib.sha256(f"{self._schema}/{name}".encode()).digest()
        key = int.from_bytes(digest[:8], signed=True)
        # Waiters poll. If each blocked on a connection, the lock's holder might find the pool
        # empty.
        while True:
            with self.read() as connection:
                held = connection.execute(select(func.pg_try_advisory_lock(key))).scalar_one()
                connection.commit()
                if held or not wait:
                    try:
                        yield held
                    finally:
                        if held:
                            _unlock(connection, key)
                    return
            time.sleep(_LOCK_POLL_SECONDS)

    def now(self) -> datetime:
        with self.read() as connection:
            moment: datetime = connection.execute(select(func.clock_timestamp())).scalar_one()
        return moment.astimezone(UTC)


def _unlock(connection: Connection, key: int) -> None:
    try:
        connection.execute(select(func.pg_advisory_unlock(key)))
    except exc.DBAPIError:
        connection.invalidate()
