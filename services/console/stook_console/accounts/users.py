"""Lists and changes users, and checks their passwords."""

import threading
from contextlib import suppress
from functools import cached_property

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError
from sqlalchemy import Connection, delete, insert, select, update

from stook_client.models.paging import Page
from stook_client.models.users import User
from stook_console.tables import sessions, users
from stook_records import Access, Topic
from stook_records.errors import ConflictError, InvalidError, NotFoundError
from stook_records.events import Role
from stook_runtime.bus import Bus
from stook_runtime.database import Database
from stook_runtime.http.paging import Window, page_of_rows

_SHORTEST_PASSWORD = 10
_LISTED = select(users.c.name, users.c.role, users.c.created)


class Users:
    """Names are stored in lower case. Any change to a user ends that user's sessions."""

    def __init__(self, database: Database, bus: Bus) -> None:
        self._database = database
        self._bus = bus
        self._hasher = PasswordHasher()
        self._hashing = threading.Semaphore(2)  # Each hash takes 64 MiB.

    def exist(self) -> bool:
        with self._database.read() as connection:
            return connection.execute(_LISTED.limit(1)).first() is not None

    def page(self, window: Window) -> Page[User]:
        with self._database.read() as connection:
            return page_of_rows(
                connection, _LISTED, [users.c.name], window, lambda r: User(**r._asdict())
            )

    def create(self, name: str, role: Role, password: str) -> User:
        user = User(name=name.lower(), role=role, created=self._database.now())
        row = user.model_dump() | {"password": self._hash(password)}
        with self._database.lock("users"), self._database.write() as connection:
            if connection.execute(_LISTED.filter_by(name=user.name)).first():
                raise ConflictError(f"There is a user {user.name} already.")
            connection.execute(insert(users), row)
            _keep_an_admin(connection)
            self.require_tokens()
        return user

    def change(self, name: str, role: Role | None, password: str | None) -> User:
        hashed = {} if password is None else {"password": self._hash(password)}
        with self._database.lock("users"), self._database.write() as connection:
            user = _find(connection, name)
            user.role = role or user.role
            connection.execute(
                update(users).filter_by(name=user.name).values(role=user.role, **hashed)
            )
            _keep_an_admin(connection)
            self._sign_out(connection, user)
        return user

    def remove(self, name: str) -> User:
        with self._database.lock("users"), self._database.write() as connection:
            user = _find(connection, name)
            connection.execute(delete(users).filter_by(name=user.name))
            _keep_an_admin(connection)
            self._sign_out(connection, user)
        return user

    def verify(self, name: str, password: str) -> User | None:
        """Checks a password. An unknown name takes as long, so that timing reveals no names."""
        with self._database.read() as connection:
            row = connection.execute(select(users).filter_by(name=name.lower())).first()
        stored = row.password if row else self._dummy_hash
        with self._hashing, suppress(VerificationError):
            if self._hasher.verify(stored, password.encode(errors="replace")) and row:
                return User(**row._asdict())
        return None

    def require_tokens(self) -> None:
        """Tells the services that programs on this machine need a token from now on."""
        self._bus.publish(Topic.ACCESS, Access("users", None))

    @cached_property
    def _dummy_hash(self) -> str:
        return self._hash("-" * _SHORTEST_PASSWORD)

    def _hash(self, password: str) -> str:
        if len(password) < _SHORTEST_PASSWORD:
            raise InvalidError(f"A password needs at least {_SHORTEST_PASSWORD} characters.")
        with self._hashing:
            return self._hasher.hash(password.encode(errors="replace"))

    def _sign_out(self, connection: Connection, user: User) -> None:
        ended = delete(sessions).filter_by(user=user.name).returning(sessions.c.digest)
        for digest in connection.scalars(ended).all():
            self._bus.publish(Topic.ACCESS, Access(digest, None))


def _find(connection: Connection, name: str) -> User:
    if row := connection.execute(_LISTED.filter_by(name=name.lower())).first():
        return User(**row._asdict())
    raise NotFoundError(f'There is no user "{name}". See: stook user list')


def _keep_an_admin(connection: Connection) -> None:
    if not connection.execute(_LISTED.filter_by(role="admin")).first():
        raise ConflictError("The hub needs a user who is an admin, to manage the others.")
