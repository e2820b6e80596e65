"""Defines an alert and its text."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

Kind = Literal["run-failed", "promotion-held"]


@dataclass(frozen=True, slots=True)
class Alert:
    """`run` is None if a scheduled run could not start. `detail` may quote untrusted text."""

    id: str
    type: Kind
    source: str
    run: str | None
    detail: str
    at: datetime

    @property
    def text(self) -> str:
        if self.type == "promotion-held":
            return f"The promotion of {self.source} is held."
        if self.run is None:
            return f"A scheduled run of {self.source} could not start."
        return f"A run of {self.source} has failed."
