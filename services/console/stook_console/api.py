"""Declares the routes for users, tokens and a record's history."""

from collections.abc import Callable
from datetime import UTC, datetime
from typing import Annotated

from fastapi import Path

from stook_client.client import Client
from stook_client.models.paging import Page
from stook_client.models.record_history import History, Stage
from stook_client.models.tokens import IssuedToken, Token, TokenRequest
from stook_client.models.users import User, UserChange, UserRequest
from stook_client.models.values import Text
from stook_client.reports.record_history import record_history
from stook_console.accounts.tokens import Tokens
from stook_console.accounts.users import Users
from stook_runtime.http.paging import Window
from stook_runtime.http.roles import needs
from stook_runtime.http.router import Router

NameInPath = Annotated[Text, Path(examples=["metadata"])]

_TOKEN = Token(
    id="5f0c9a31",
    name="catalogue",
    role="viewer",
    issued=datetime(2026, 1, 5, tzinfo=UTC),
    revoked=None,
)
EXAMPLES = [
    _TOKEN,
    TokenRequest(name="catalogue", role="viewer"),
    IssuedToken(**_TOKEN.model_dump(), token="stook_…"),
    User(name="metadata", role="admin", created=_TOKEN.issued),
    UserRequest(name="metadata", role="admin", password="…"),
    UserChange(role="editor", password=None),
    History(
        "maps",
        "7",
        "20260105-093000-4be1a7",
        None,
        [],
        [Stage("harvest", "<dc/>", [], [])],
        {},
        [],
        [],
        None,
    ),
]


def routes(tokens: Tokens, users: Users, reader: Callable[[], Client]) -> Router:
    router = Router()

    @router.get("/tokens")
    @needs("admin")
    def list_tokens(window: Window) -> Page[Token]:
        return tokens.page(window)

    @router.post("/tokens", status_code=201)
    @needs("admin")
    def issue_token(request: TokenRequest) -> IssuedToken:
        return tokens.issue(request.name, request.role)

    @router.delete("/tokens/{token}")
    @needs("admin")
    def revoke_token(token: Annotated[Text, Path(examples=[_TOKEN.id])]) -> Token:
        """Every service refuses it within about a second."""
        return tokens.revoke(token)

    @router.get("/users")
    @needs("admin")
    def list_users(window: Window) -> Page[User]:
        return users.page(window)

    @router.post("/users", status_code=201)
    @needs("admin")
    def create_user(request: UserRequest) -> User:
        """The first must be an admin. From then on the console asks everyone to sign in."""
        return users.create(request.name, request.role, request.password)

    @router.patch("/users/{name}")
    @needs("admin")
    def change_user(name: NameInPath, change: UserChange) -> User:
        return users.change(name, change.role, change.password)

    @router.delete("/users/{name}")
    @needs("admin")
    def remove_user(name: NameInPath) -> User:
        return users.remove(name)

    @router.get("/sources/{source}/record")
    @needs("viewer")
    def get_history(
        source: Annotated[Text, Path(examples=["maps"])], record: Text, run: Text | None = None
    ) -> History:
        """A record's whole history, by its harvested id: in a run, or else in the last."""
        return record_history(reader(), source, record, run)

    return router
