"""Caches the API tokens that the topic `stook.access` holds."""

import hashlib
import threading
from contextlib import suppress
from datetime import UTC, datetime

from stook_records import Access, EventError, Topic, decode
from stook_records.errors import OutageError
from stook_runtime.bus import Bus


def digest_of(secret: str) -> str:
    """A token is 256 random bits, so a quick hash is as safe as a slow one."""
    return hashlib.sha256(secret.encode()).hexdigest()


class TokenCache:
    """While the bus is unavailable, the cache keeps the tokens that it last read."""

    def __init__(self, bus: Bus) -> None:
        self._reader = bus.reader(Topic.ACCESS)
        self._reading = threading.Lock()
        self._tokens: dict[str, Access] = {}
        self._is_read = False

    def refresh(self) -> None:
        if not self._reading.acquire(timeout=1):
            raise OutageError("The tokens cannot be read just now.")
        try:
            for message in self._reader.catch_up():
                with suppress(EventError):  # An unreadable message grants nothing.
                    if isinstance(event := decode(message.value), Access):
                        self._tokens[event.digest] = event
            self._is_read = True
        finally:
            self._reading.release()

    def is_empty(self) -> bool:
        """Whether no token or user has ever existed.

        Revoking the last one does not turn authentication off.
        """
        if not self._is_read:
            self.refresh()
        return all(each.expires for each in list(self._tokens.values()))

    def find(self, secret: str) -> Access | None:
        digest = digest_of(secret)
        if digest not in self._tokens:  # It may have been issued a moment ago.
            self.refresh()
        access = self._tokens.get(digest)
        return None if access and access.expires and access.expires < datetime.now(UTC) else access

    def close(self) -> None:
        self._reader.close()
