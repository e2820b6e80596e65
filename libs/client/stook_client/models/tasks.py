"""Defines a background task, and a file that was uploaded for one."""

from datetime import datetime
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from stook_client.models.values import Number

UPLOAD_ID = "^[0-9a-f]{32}$"


class Task(BaseModel):
    id: str
    kind: str
    request: dict[str, object]
    actor: str
    status: Literal["running", "done", "failed"]
    done: int
    total: int | None
    error: str | None
    result: dict[str, object] | None = Field(description="As the route that started it says")
    file: str | None = Field(description="The name of its output, if it has one")
    parts: int = Field(description="How many parts the output has")
    created: datetime
    finished: datetime | None


class Upload(BaseModel):
    """A file that was sent to `uploads/ID/0`, `uploads/ID/1` and so on. The sender picks the id."""

    model_config = ConfigDict(extra="forbid")

    id: str = Field(pattern=UPLOAD_ID)
    parts: Number
