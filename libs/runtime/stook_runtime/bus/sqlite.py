"""Implements the embedded bus as a log in one SQLite file, which several processes may share.

A consumer holds a partition's lock until it commits the message that it took. The system frees the
locks of a dead process, so its messages go to the next consumer at once.
"""

import threading
import time
import zlib
from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from datetime import timedelta
from pathlib import Path

from sqlalchemy import (
    ColumnElement,
    Executable,
    and_,
    bindparam,
    delete,
    exists,
    func,
    insert,
    select,
    update,
)
from sqlalchemy.dialects import sqlite

from stook_records import Topic
from stook_records.topics import STAGES
from stook_runtime.bus import Bus, Consumer, Message, Reader
from stook_runtime.bus.tables import messages, positions
from stook_runtime.database import Database
from stook_runtime.database.migrating import migrate
from stook_runtime.database.sqlite import SqliteDatabase

_PARTITIONS = 12
_POLL_SECONDS = 0.5  # How soon a message from another process is noticed.
_EXPIRY_SECONDS = 3600

_UNHANDLED = and_(
    messages.c.topic == positions.c.topic,
    messages.c.partition == positions.c.partition,
    messages.c.offset > positions.c.handled,
)


class _Arrivals(threading.Condition):
    """`count` rises with each message that this process sends to a topic."""

    count = 0


class SqliteBus(Bus):
    def __init__(self, path: Path, retention: timedelta) -> None:
        self._database = SqliteDatabase(path)
        migrate(self._database, Path(__file__).with_name("migrations"))
        # A lost commit only causes a redelivery, so commits need not wait for the disk.
        self._consuming = SqliteDatabase(path, light=True)
        self._retention = retention
        self._next_expiry = time.monotonic()
        self._arrivals: dict[Topic, _Arrivals] = {topic: _Arrivals() for topic in Topic}

    def send(
        self, topic: Topic, key: str, value: bytes, headers: Mapping[str, str] | None = None
    ) -> None:
        self._expire()
        partition = zlib.crc32(key.encode()) % _PARTITIONS if topic in STAGES else 0
        row = {
            "topic": topic,
            "partition": partition,
            "key": key,
            "value": value,
            "headers": headers,
        }
        with self._database.write() as connection:
            if topic.compacted:
                connection.execute(delete(messages).filter_by(topic=topic, key=key))
            connection.execute(insert(messages), {**row, "sent": self._database.now()})
        with self._arrivals[topic]:
            self._arrivals[topic].count += 1
            self._arrivals[topic].notify_all()

    def _expire(self) -> None:
        """Drop old messages that every group has handled. A laptop may be shut for weeks."""
        if time.monotonic() < self._next_expiry:
            return
        self._next_expiry = time.monotonic() + _EXPIRY_SECONDS
        with self._database.write() as connection:
            connection.execute(
                delete(messages).where(
                    messages.c.topic.in_([topic for topic in Topic if not topic.compacted]),
                    messages.c.sent < self._database.now() - self._retention,
                    ~exists().where(_UNHANDLED),
                )
            )

    def consumer(self, group: str, topic: Topic) -> Consumer:
        return _Consumer(self._consuming, group, topic, self._arrivals[topic])

    def reader(self, topic: Topic) -> Reader:
        return _Reader(self._database, topic)

    def lag(self, group: str, topic: Topic) -> int:
        handled = exists().where(
            positions.c.group == group,
            positions.c.topic == topic,
            positions.c.partition == messages.c.partition,
            positions.c.handled >= messages.c.offset,
        )
        query = select(func.count()).where(messages.c.topic == topic, ~handled)
        with self._database.read() as connection:
            return connection.execute(query).scalar_one()

    def ping(self) -> None:
        self._database.ping()

    def close(self) -> None:
        self._consuming.close()
        self._database.close()


class _Consumer(Consumer):
    def __init__(self, database: Database, group: str, topic: Topic, arrival: _Arrivals) -> None:
        self._database = database
        self._arrival = arrival
        self._name = f"{group}.{topic}"
        self._held: dict[int, ExitStack] = {}
        self._ours = and_(positions.c.group == group, positions.c.topic == topic)
        oldest = select(func.min(messages.c.offset)).where(_UNHANDLED).scalar_subquery()
        self._waiting = (
            select(positions.c.partition).where(self._ours, oldest.is_not(None)).order_by(oldest)
        )
        partition = positions.c.partition == bindparam("number")
        self._next = _first(self._ours, partition, _UNHANDLED)
        self._mark = update(positions).where(self._ours, partition)
        # The arrival count when the topic was last found empty, and when to look again.
        self._was_empty = (-1, 0.0)
        start = {"group": group, "topic": topic, "handled": 0}
        with database.write() as connection:
            connection.execute(
                sqlite.insert(positions).on_conflict_do_nothing(),
                [{**start, "partition": partition} for partition in range(_PARTITIONS)],
            )

    def take(self, seconds: float) -> Message | None:
        deadline = time.monotonic() + seconds
        with self._arrival:
            while (message := self._claim()) is None:
                woken = self._arrival.wait(min(_POLL_SECONDS, deadline - time.monotonic()))
                if not woken and time.monotonic() >= deadline:
                    break
        return message

    def _claim(self) -> Message | None:
        count, until = self._was_empty
        if count == self._arrival.count and time.monotonic() < until:
            return None
        with self._database.read() as connection:
            waiting = connection.scalars(self._waiting).all()
        for partition in waiting:
            if partition in self._held:
                continue
            with ExitStack() as stack:
                lock = self._database.lock(f"{self._name}.{partition}", wait=False)
                # Look again under the lock: another process may have handled it meanwhile.
                if stack.enter_context(lock) and (
                    message := _read(self._database, self._next, number=partition)
                ):
                    self._held[partition] = stack.pop_all()
                    return message
        self._was_empty = self._arrival.count, time.monotonic() + _POLL_SECONDS
        return None

    def commit(self, message: Message) -> None:
        with self._database.write() as connection:
            connection.execute(self._mark, {"number": message.partition, "handled": message.offset})
        with self._arrival:
            self._held.pop(message.partition).close()
            self._was_empty = (-1, 0.0)
            self._arrival.notify()

    def close(self) -> None:
        with self._arrival:
            while self._held:
                self._held.popitem()[1].close()


class _Reader(Reader):
    def __init__(self, database: Database, topic: Topic) -> None:
        self._database = database
        self._topic = topic
        self._read = 0

    def catch_up(self) -> Iterator[Message]:
        with self._database.read() as connection:
            unread = connection.scalars(
                select(messages.c.offset)
                .where(messages.c.topic == self._topic, messages.c.offset > self._read)
                .order_by(messages.c.offset)
            ).all()
        for offset in unread:
            self._read = offset
            if message := _read(self._database, _first(messages.c.offset == offset)):
                yield message
            elif self._topic.compacted:  # A later message has just taken its place.
                yield from self.catch_up()
                return

    def close(self) -> None:
        """A reader holds nothing between calls."""


def _first(*conditions: ColumnElement[bool]) -> Executable:
    return select(messages).where(*conditions).order_by(messages.c.offset).limit(1)


def _read(database: Database, query: Executable, **values: int) -> Message | None:
    with database.read() as connection:
        row = connection.execute(query, values).first()
    if not row:
        return None
    place = Topic(row.topic), row.partition, row.offset
    return Message(*place, row.key, row.value, row.headers or {})
