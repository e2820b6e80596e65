"""The embedded datastore: one SQLite file, with locks held on files beside it."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from urllib.parse import quote

from filelock import FileLock, Timeout
from sqlalchemy import Connection, QueuePool, create_engine

from stook_runtime.database import Database


class SqliteDatabase(Database):
    def __init__(self, path: Path) -> None:
        self._path = path
        self._locks = path.parent / "locks" / path.stem
        self._locks.mkdir(parents=True, exist_ok=True)
        super().__init__(
            create_engine("sqlite://", creator=self._connect, poolclass=QueuePool, max_overflow=-1)
        )
        # Turning on the write-ahead log does not wait for other connections, so take turns.
        with self.lock("open"), self.read() as connection:
            connection.exec_driver_sql("PRAGMA journal_mode = WAL")

    def _connect(self) -> sqlite3.Connection:
        connection = sqlite3.connect(
            self._path, timeout=60, isolation_level=None, check_same_thread=False
        )
        connection.execute("PRAGMA case_sensitive_like = ON")
        connection.execute("PRAGMA journal_size_limit = 16777216")
        return connection

    @contextmanager
    def write(self) -> Iterator[Connection]:
        with super().write() as connection:
            # A transaction that starts as a reader fails, rather than waits, when it first writes.
            connection.exec_driver_sql("BEGIN IMMEDIATE")
            yield connection

    @contextmanager
    def lock(self, name: str, *, wait: bool = True) -> Iterator[bool]:
        lock = FileLock(self._locks / quote(name, safe=""), thread_local=False)
        try:
            lock.acquire(blocking=wait, poll_interval=0.01)
        except Timeout:
            held = False
        else:
            held = True
        try:
            yield held
        finally:
            lock.release()

    def now(self) -> datetime:
        return datetime.now(UTC)
