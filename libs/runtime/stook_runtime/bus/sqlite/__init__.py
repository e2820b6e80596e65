"""Implements the embedded bus as a log in one SQLite file, which several processes may share."""

import threading
import time
import zlib
from collections.abc import Iterator, Mapping
from datetime import timedelta
from pathlib import Path

from sqlalchemy import and_, delete, exists, func, insert, select

from stook_records import Topic
from stook_records.topics import STAGES
from stook_runtime.bus import Bus, Consumer, Message, Reader
from stook_runtime.bus.sqlite.arrivals import Arrivals
from stook_runtime.bus.sqlite.consumer import SqliteConsumer
from stook_runtime.bus.sqlite.log import Log
from stook_runtime.bus.tables import messages, metadata, positions
from stook_runtime.database.migrating import migrate
from stook_runtime.database.sqlite import SqliteDatabase

_PARTITIONS = 12
_EXPIRY_SECONDS = 3600

_APPEND = insert(messages)
_UNHANDLED = and_(
    messages.c.topic == positions.c.topic,
    messages.c.partition == positions.c.partition,
    messages.c.offset > positions.c.handled,
)


class SqliteBus(Bus):
    def __init__(self, path: Path, retention: timedelta) -> None:
        self._database = SqliteDatabase(path)
        migrate(self._database, Path(__file__).parents[1] / "migrations", metadata)
        self._log = Log(path)
        self._arrivals = Arrivals(self._log)
        self._retention = retention
        self._next_expiry = time.monotonic()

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
            connection.execute(_APPEND, {**row, "sent": self._database.now()})
        self._arrivals.announce(topic)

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

    def consumer(self, group: str, topic: Topic, threads: int = 1) -> Consumer:
        self._log.join(group, topic, _PARTITIONS)
        consumer = SqliteConsumer(self._database, self._log, group, topic)
        self._arrivals.listen(topic, consumer.look_again)
        return consumer

    def reader(self, topic: Topic) -> Reader:
        return _Reader(self._log, topic)

    def watch(self, topic: Topic, arrived: threading.Event) -> None:
        self._arrivals.listen(topic, arrived.set)

    def parallelism(self, workers: int) -> int:
        return workers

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
        self._arrivals.close()
        self._log.close()
        self._database.close()


class _Reader(Reader):
    def __init__(self, log: Log, topic: Topic) -> None:
        self._log = log
        self._topic = topic
        self._read = 0

    def catch_up(self) -> Iterator[Message]:
        for offset in self._log.offsets(self._topic, after=self._read):
            self._read = offset
            if message := self._log.at(offset):
                yield message
            elif self._topic.compacted:  # A later message has just taken its place.
                yield from self.catch_up()
                return

    def close(self) -> None:
        """A reader holds nothing between calls."""
