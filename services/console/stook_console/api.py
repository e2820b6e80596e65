"""The console's routes."""

from datetime import UTC, datetime
from typing import Annotated

from fastapi import APIRouter, Path
from pydantic import BaseModel, ConfigDict, Field

from stook_console.tokens import IssuedToken, Token, Tokens
from stook_records.events import Role
from stook_runtime.paging import Page, Text, Window


class TokenRequest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    name: Text = Field(min_length=1, max_length=100, description="Who or what it is for")
    role: Role = Field(description="A viewer reads, an editor also acts, an admin also has tokens")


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
]


def routes(tokens: Tokens) -> APIRouter:
    router = APIRouter()

    @router.get("/tokens")
    def list_tokens(window: Window) -> Page[Token]:
        return tokens.page(window)

    @router.post("/tokens", status_code=201)
    def issue_token(request: TokenRequest) -> IssuedToken:
        return tokens.issue(request.name, request.role)

    @router.delete("/tokens/{token}")
    def revoke_token(token: Annotated[Text, Path(examples=[_TOKEN.id])]) -> Token:
        """Every service refuses it within about a second."""
        return tokens.revoke(token)

    return router
