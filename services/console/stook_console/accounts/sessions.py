"""Opens and closes sessions. Each is a token that expires, so every service can check its role."""

from sqlalchemy import delete, insert, select

from stook_client.models.users import User
from stook_console.tables import sessions, users
from stook_records import Access, Topic
from stook_records.events import Role
from stook_runtime.bus import Bus
from stook_runtime.database import Database
from stook_runtime.http.tokens import SESSION_LIFETIME, ServiceTokens, digest_of, issue_session


class Sessions:
    def __init__(self, database: Database, bus: Bus) -> None:
        self._database = database
        self._bus = bus
        self._own = ServiceTokens(database, bus)

    def open(self, user: User) -> str:
        secret, expires = issue_session(self._database, self._bus, user.name, user.role)
        row = {"digest": digest_of(secret), "user": user.name, "expires": expires}
        with self._database.write() as connection:
            connection.execute(
                delete(sessions).where(sessions.c.expires < expires - SESSION_LIFETIME)
            )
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
        """Returns a token for acting on behalf of someone who has none. No browser gets it."""
        return self._own.get(name, role)
