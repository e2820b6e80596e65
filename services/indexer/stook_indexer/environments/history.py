"""Who moved what, and when."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from stook_index.values import Environment
from stook_indexer.environments.guard import Turnover

Action = Literal["promote", "rollback", "unpublish"]
Status = Literal["ready", "held", "promoted", "rolled-back", "unpublished"]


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
