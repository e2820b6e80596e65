"""Implements a service's embedded database as a SQLite file, with lock files beside it."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from urllib.parse import quote

import portalocker
from sqlalchemy import Connection, QueuePool, create_engine

from stook_runtime.database import Database


def connect(path: Path, *, light: bool = False) -> sqlite3.Connection:
    """`light` is for small, frequent writes. A power cut may undo the latest of them."""
    connection = sqlite3.connect(
        path,
        timeout=60,
        isolation_level=None,
        check_same_thread=False,
        # A cached statement keeps its last values, which can be megabytes.
        cached_statements=128 if light else 0,
    )
    if light:
        connection.execute("PRAGMA synchronous = NORMAL")
    connection.execute("PRAGMA case_sensitive_like = ON")
    connection.execute("PRAGMA journal_size_limit = 16777216")
    return connection


class SqliteDatabase(Database):
    def __init__(self, path: Path) -> None:
        self._locks = path.parent / "locks" / path.stem
        self._locks.mkdir(parents=True, exist_ok=True)
        super().__init__(
            create_engine(
                "sqlite://", creator=partial(connect, path), poolclass=QueuePool, max_overflow=-1
            )
        )
        # Turning on the write-ahead log does not wait for other connections, so take turns.
        with self.lock("open"), self.read() as connection:
            if not connection.exec_driver_sql("PRAGMA page_count").scalar():
                connection.exec_driver_sql("PRAGMA auto_vacuum = FULL")  # The file can shrink.
            connection.exec_driver_sql("PRAGMA journal_mode = WAL")

    @contextmanager
    def write(self) -> Iterator[Connection]:
        with super().write() as connection:
            # A transaction that starts as a reader fails, rather than waits, when it first writes.
            connection.exec_driver_sql("BEGIN IMMEDIATE")
            yield connection

    @contextmanager
    def lock(self, name: str, *, wait: bool = True) -> Iterator[bool]:
        flags = portalocker.LOCK_EX if wait else portalocker.LOCK_EX | portalocker.LOCK_NB
        with (self._locks / quote(name, safe="")).open("ab", buffering=0) as file:
            try:
                portalocker.lock(file, flags)
            except portalocker.AlreadyLocked:
                held = False
            else:
                held = True
            try:
                yield held
            finally:
                if held:  # A child that is just being started may have the file open too.
                    portalocker.unlock(file)

    def now(self) -> datetime:
        return datetime.now(UTC)
