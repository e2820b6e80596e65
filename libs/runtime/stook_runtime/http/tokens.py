"""Caches the API tokens that the topic `stook.access` holds."""

import hashlib
import secrets
import threading
from contextlib import suppress
from datetime import UTC, datetime, timedelta

from stook_records import Access, EventError, Topic, decode
from stook_records.errors import OutageError
from stook_records.events import Role
from stook_runtime.bus import Bus
from stook_runtime.database import Database

SESSION_LIFETIME = timedelta(hours=12)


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


def issue_session(database: Database, bus: Bus, name: str, role: Role) -> tuple[str, datetime]:
    """Make a token that expires, and tell every service of it. Returns its secret and its end."""
    secret, expires = secrets.token_urlsafe(32), database.now() + SESSION_LIFETIME
    bus.publish(Topic.ACCESS, Access(digest_of(secret), role, name, expires))
    return secret, expires


class ServiceTokens:
    """The tokens with which a service calls the others. Each is renewed well before it expires."""

    def __init__(self, database: Database, bus: Bus) -> None:
        self._database = database
        self._bus = bus
        self._issued: dict[tuple[str, Role], tuple[str, datetime]] = {}
        self._issuing = threading.Lock()

    def get(self, name: str, role: Role) -> str:
        with self._issuing:
            held = self._issued.get((name, role))
            if not held or held[1] < self._database.now() + SESSION_LIFETIME / 2:
                held = issue_session(self._database, self._bus, name, role)
                self._issued[name, role] = held
            return held[0]
