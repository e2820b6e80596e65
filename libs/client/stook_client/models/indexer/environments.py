"""Defines what an environment holds, and the moves that change it."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from stook_client.models.values import Text
from stook_records.feeds import Environment

Action = Literal["promote", "rollback", "unpublish"]


Status = Literal["ready", "held", "promoted", "rolled-back", "unpublished"]


@dataclass(frozen=True, slots=True)
class Turnover:
    """`moved` counts ids that pass from one source to another, and so are not added or removed.

    `examples` has the first ids of each kind of change.
    """

    added: int
    changed: int
    removed: int
    moved: int
    unchanged: int
    examples: dict[str, list[str]]


@dataclass(frozen=True, slots=True)
class Move(Turnover):
    """One source's part in a move of an environment, from the run `previous` to `run`.

    `objection` says why it is held, or would have been had it not been `forced`. One that is only
    looked at is `ready` or `held`.
    """

    source: str
    environment: Environment
    action: Action
    status: Status
    run: str | None
    previous: str | None
    objection: str | None
    forced: bool
    records: int
    actor: str
    at: datetime


@dataclass(frozen=True, slots=True)
class Holding:
    """What an environment has of one source."""

    source: str
    run: str
    records: int


class MoveRequest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    sources: list[Text] = Field(min_length=1)


class PromotionRequest(MoveRequest):
    force: bool = Field(False, description="Promote in spite of objections")
    runs: dict[str, str] = Field({}, description="By source, the run that `dev` must still have")
