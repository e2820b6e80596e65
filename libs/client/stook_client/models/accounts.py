"""Defines the console's users and API tokens, and the requests that change them."""

from datetime import datetime

from pydantic import BaseModel, ConfigDict, Field

from stook_client.models.values import Text
from stook_records.events import Role

USER_NAME = r"^[\w@+-][\w.@+-]{0,99}$"


class User(BaseModel):
    name: str
    role: Role
    created: datetime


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


class UserRequest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    name: str = Field(pattern=USER_NAME)
    role: Role
    password: str = Field(max_length=1000)


class UserChange(BaseModel):
    model_config = ConfigDict(extra="forbid")

    role: Role | None = None
    password: str | None = Field(None, max_length=1000)
