"""Tells the threads of this process when a topic of the embedded log has a new message."""

import threading
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress

from stook_records import Topic
from stook_records.errors import OutageError
from stook_runtime.bus.sqlite.log import Log

POLL_SECONDS = 0.2  # How soon another process's message is noticed.


class Arrivals:
    def __init__(self, log: Log) -> None:
        self._log = log
        self._listeners: defaultdict[str, list[Callable[[], None]]] = defaultdict(list)
        self._closed = threading.Event()
        self._listening = threading.Lock()
        self._is_polling = False

    def listen(self, topic: Topic, listener: Callable[[], None]) -> None:
        """`listener` may be called twice for a message."""
        with self._listening:
            if not self._is_polling:
                last = self._log.last_offset()
                threading.Thread(target=self._poll, args=[last], name="bus", daemon=True).start()
                self._is_polling = True
            self._listeners[topic].append(listener)

    def announce(self, topic: str) -> None:
        for listener in self._listeners.get(topic, ()):
            listener()

    def close(self) -> None:
        self._closed.set()

    def _poll(self, last: int) -> None:
        while not self._closed.wait(POLL_SECONDS):
            with suppress(OutageError):
                for topic, offset in self._log.topics_since(last).items():
                    last = max(last, offset)
                    self.announce(topic)
