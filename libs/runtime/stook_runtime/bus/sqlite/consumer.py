"""Consumes a topic of the embedded log as a member of a group.

A consumer holds a partition's lock until it commits the message that it took. The system frees the
locks of a dead process, so its messages go to the next consumer at once.
"""

import math
import threading
import time
from contextlib import ExitStack

from stook_records import Topic
from stook_runtime.bus import Consumer, Message
from stook_runtime.bus.sqlite.arrivals import POLL_SECONDS
from stook_runtime.bus.sqlite.log import Log
from stook_runtime.database import Database


class SqliteConsumer(Consumer):
    def __init__(self, database: Database, log: Log, group: str, topic: Topic) -> None:
        self._database = database
        self._log = log
        self._group = group
        self._topic = topic
        self._held: dict[int, ExitStack] = {}
        self._changed = threading.Condition()
        self._next_look = 0.0
        self._is_interrupted = False

    def look_again(self) -> None:
        with self._changed:
            self._next_look = 0.0
            self._changed.notify()

    def take(self, seconds: float) -> Message | None:
        deadline = time.monotonic() + seconds
        with self._changed:
            while not self._is_interrupted:
                if time.monotonic() >= self._next_look and (message := self._claim()):
                    return message
                if (now := time.monotonic()) >= deadline:
                    break
                self._changed.wait(min(self._next_look, deadline) - now)
        return None

    def _claim(self) -> Message | None:
        waiting = self._log.waiting(self._group, self._topic)
        free = [partition for partition in waiting if partition not in self._held]
        for partition in free:
            with ExitStack() as stack:
                lock = self._database.lock(f"{self._group}.{self._topic}.{partition}", wait=False)
                # Look again under the lock: another process may have handled it meanwhile.
                if stack.enter_context(lock) and (
                    message := self._log.next(self._group, self._topic, partition)
                ):
                    self._held[partition] = stack.pop_all()
                    if len(free) > 1:
                        self._changed.notify()
                    else:
                        self._next_look = math.inf
                    return message
        # Nothing tells when another process frees a partition.
        self._next_look = time.monotonic() + POLL_SECONDS if free else math.inf
        return None

    def following(self, message: Message) -> Message | None:
        return self._log.following(message)

    def commit(self, message: Message) -> None:
        self._log.commit(self._group, message)
        with self._changed:
            self._held.pop(message.partition).close()
            self.look_again()

    def interrupt(self) -> None:
        with self._changed:
            self._is_interrupted = True
            self._changed.notify_all()

    def close(self) -> None:
        self.interrupt()
        with self._changed:
            while self._held:
                self._held.popitem()[1].close()
