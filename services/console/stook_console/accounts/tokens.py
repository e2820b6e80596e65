"""Issues and revokes API tokens. Only a hash of each is stored and sent to the other services."""

import secrets

from sqlalchemy import insert, select, update

from stook_client.models.paging import Page
from stook_client.models.tokens import IssuedToken, Token
from stook_console.tables import tokens
from stook_records import Access, Topic
from stook_records.errors import NotFoundError
from stook_records.events import Role
from stook_runtime.bus import Bus
from stook_runtime.database import Database
from stook_runtime.http.paging import Window, page_of_rows
from stook_runtime.http.tokens import digest_of


class Tokens:
    """A change is published before it is committed, so one that fails has granted nothing."""

    def __init__(self, database: Database, bus: Bus) -> None:
        self._database = database
        self._bus = bus

    def issue(self, name: str, role: Role) -> IssuedToken:
        secret = f"stook_{secrets.token_urlsafe(32)}"
        now = self._database.now()
        token = Token(id=secrets.token_hex(4), name=name, role=role, issued=now, revoked=None)
        with self._database.write() as connection:
            connection.execute(insert(tokens), token.model_dump() | {"digest": digest_of(secret)})
            self._bus.publish(Topic.ACCESS, Access(digest_of(secret), role, name))
        return IssuedToken(**token.model_dump(), token=secret)

    def revoke(self, token_id: str) -> Token:
        now = self._database.now()
        with self._database.lock("tokens"), self._database.write() as connection:
            connection.execute(
                update(tokens).filter_by(id=token_id, revoked=None).values(revoked=now)
            )
            row = connection.execute(select(tokens).filter_by(id=token_id)).first()
            if row is None:
                raise NotFoundError(f'No token has the id "{token_id}". See: stook token list')
            self._bus.publish(Topic.ACCESS, Access(row.digest, None))
        return Token(**row._asdict())

    def page(self, window: Window) -> Page[Token]:
        with self._database.read() as connection:
            return page_of_rows(
                connection,
                select(tokens),
                [tokens.c.id],
                window,
                lambda row: Token(**row._asdict()),
            )

    def publish_all(self) -> None:
        with self._database.lock("tokens"), self._database.read() as connection:
            for row in connection.execute(select(tokens)).all():
                self._bus.publish(
                    Topic.ACCESS, Access(row.digest, None if row.revoked else row.role, row.name)
                )
