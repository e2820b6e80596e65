"""Defines an API token, and the request that issues one."""

from datetime import datetime

from pydantic import BaseModel, ConfigDict, Field

from stook_client.models.values import Text
from stook_records.events import Role


class Token(BaseModel):
    id: str
    name: str
    role: Role
    issued: datetime
    revoked: datetime | None


class IssuedToken(Token):
    token: str = Field(description="The secret. It is shown only this once.")


class TokenRequest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    name: Text = Field(min_length=1, max_length=100, description="Who or what it is for")
    role: Role = Field(description="A viewer reads, an editor also acts, an admin also has tokens")
