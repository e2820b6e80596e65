"""Reads the embedded log, and moves the groups' positions in it.

Every service does this for every message, and SQLAlchemy would cost several times SQLite's work.
"""

import json
import sqlite3
import threading
from pathlib import Path
from typing import Any

from stook_records import Topic
from stook_records.errors import OutageError
from stook_runtime.bus import Message
from stook_runtime.database.sqlite import connect

_MESSAGE = 'SELECT topic, "partition", "offset", "key", value, headers FROM messages'
_POSITION = '"group" = ?1 AND topic = ?2 AND "partition" = ?3'
_WAITING = """
    SELECT "partition", (
        SELECT min("offset") FROM messages
        WHERE topic = ?2 AND "partition" = positions."partition" AND "offset" > handled
    ) AS oldest
    FROM positions WHERE "group" = ?1 AND topic = ?2 AND oldest IS NOT NULL ORDER BY oldest
"""
_NEXT = f"""
    {_MESSAGE} WHERE topic = ?2 AND "partition" = ?3
    AND "offset" > (SELECT handled FROM positions WHERE {_POSITION}) ORDER BY "offset" LIMIT 1
"""
_FOLLOWING = f"""
    {_MESSAGE} WHERE topic = ? AND "partition" = ? AND "offset" > ? ORDER BY "offset" LIMIT 1
"""


class Log:
    """Threads may share it."""

    def __init__(self, path: Path) -> None:
        # Readers must not wait while a commit waits for another writer.
        self._reading, self._writing = _Connection(path), _Connection(path)

    def join(self, group: str, topic: Topic, partitions: int) -> None:
        rows = ", ".join(f"(?1, ?2, {partition}, 0)" for partition in range(partitions))
        columns = '"group", topic, "partition", handled'
        self._writing.run(
            f"INSERT OR IGNORE INTO positions ({columns}) VALUES {rows}", group, topic
        )

    def waiting(self, group: str, topic: Topic) -> list[int]:
        """The partitions in which a group has messages to handle, the oldest first."""
        return [partition for partition, _ in self._reading.run(_WAITING, group, topic)]

    def next(self, group: str, topic: Topic, partition: int) -> Message | None:
        return self._message(_NEXT, group, topic, partition)

    def following(self, message: Message) -> Message | None:
        return self._message(_FOLLOWING, message.topic, message.partition, message.offset)

    def commit(self, group: str, message: Message) -> None:
        place = group, message.topic, message.partition, message.offset
        self._writing.run(f"UPDATE positions SET handled = ?4 WHERE {_POSITION}", *place)

    def at(self, offset: int) -> Message | None:
        return self._message(f'{_MESSAGE} WHERE "offset" = ?', offset)

    def offsets(self, topic: Topic, after: int) -> list[int]:
        query = 'SELECT "offset" FROM messages WHERE topic = ? AND "offset" > ? ORDER BY 1'
        return [offset for [offset] in self._reading.run(query, topic, after)]

    def last_offset(self) -> int:
        return self._reading.run('SELECT max("offset") FROM messages')[0][0] or 0

    def topics_since(self, after: int) -> dict[str, int]:
        """The topic of each later message, with the last offset in it."""
        query = 'SELECT topic, "offset" FROM messages WHERE "offset" > ? ORDER BY 2'
        return dict(self._reading.run(query, after))

    def close(self) -> None:
        self._reading.close()
        self._writing.close()

    def _message(self, query: str, *values: object) -> Message | None:
        for topic, partition, offset, key, value, headers in self._reading.run(query, *values):
            return Message(Topic(topic), partition, offset, key, value, json.loads(headers or "{}"))
        return None


class _Connection:
    def __init__(self, path: Path) -> None:
        # A lost commit only causes a redelivery, so commits need not wait for the disk.
        self._connection = connect(path, light=True)
        self._using = threading.Lock()

    def run(self, statement: str, *values: object) -> list[Any]:
        try:
            with self._using:
                return self._connection.execute(statement, values).fetchall()
        except (sqlite3.OperationalError, sqlite3.ProgrammingError) as error:  # Or it is closed.
            raise OutageError(f"The database cannot be used: {error}") from error

    def close(self) -> None:
        with self._using:
            self._connection.close()
