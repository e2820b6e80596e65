"""Sessions. Each is a token that expires, so every service checks a person's role for itself."""

import secrets
import threading
from datetime import datetime, timedelta

from sqlalchemy import delete, insert, select

from stook_client.models.accounts import User
from stook_console.tables import sessions, users
from stook_records import Access, Topic
from stook_records.events import Role
from stook_runtime.bus import Bus
from stook_runtime.database import Database
from stook_runtime.http.tokens import digest_of

LIFETIME = timedelta(hours=12)


class Sessions:
    def __init__(self, database: Database, bus: Bus) -> None:
        self._database = database
        self._bus = bus
        self._own: dict[tuple[str, Role], tuple[str, datetime]] = {}
        self._minting = threading.Lock()

    def open(self, user: User) -> str:
        secret, expires = self._mint(user.name, user.role)
        row = {"digest": digest_of(secret), "user": user.name, "expires": expires}
        with self._database.write() as connection:
            connection.execute(delete(sessions).where(sessions.c.expires < expires - LIFETIME))
            connection.execute(insert(sessions), row)
        return secret

    def user_of(self, secret: str) -> User | None:
        query = select(users).join(sessions, sessions.c.user == users.c.name)
        query = query.where(
            sessions.c.digest == digest_of(secret), sessions.c.expires > self._database.now()
        )
        with self._database.read() as connection:
            row = connection.execute(query).first()
        return User(**row._asdict()) if row else None

    def close(self, secret: str) -> None:
        with self._database.write() as connection:
            if connection.execute(delete(sessions).filter_by(digest=digest_of(secret))).rowcount:
                self._bus.publish(Topic.ACCESS, Access(digest_of(secret), None))

    def own(self, name: str, role: Role) -> str:
        """A token for what the console does for someone who has none. It never leaves here."""
        with self._minting:
            held = self._own.get((name, role))
            if not held or held[1] < self._database.now() + LIFETIME / 2:
                held = self._own[name, role] = self._mint(name, role)
            return held[0]

    def _mint(self, name: str, role: Role) -> tuple[str, datetime]:
        secret, expires = secrets.token_urlsafe(32), self._database.now() + LIFETIME
        self._bus.publish(Topic.ACCESS, Access(digest_of(secret), role, name, expires))
        return secret, expires
