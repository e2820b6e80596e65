"""Defines a user of the console, and the requests that change users."""

from datetime import datetime

from pydantic import BaseModel, ConfigDict, Field

from stook_records.events import Role

USER_NAME = r"^[\w@+-][\w.@+-]{0,99}$"


class User(BaseModel):
    name: str
    role: Role
    created: datetime


class UserRequest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    name: str = Field(pattern=USER_NAME)
    role: Role
    password: str = Field(max_length=1000)


class UserChange(BaseModel):
    model_config = ConfigDict(extra="forbid")

    role: Role | None = None
    password: str | None = Field(None, max_length=1000)
