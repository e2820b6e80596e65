"""Defines what could not be delivered: dead letters and alerts."""

from dataclasses import dataclass
from datetime import datetime

from pydantic import BaseModel

from stook_records import Topic


class Letter(BaseModel):
    id: str
    service: str
    topic: Topic
    key: str
    reason: str
    at: datetime
    closed: datetime | None


@dataclass(frozen=True, slots=True)
class Undelivered:
    channel: str
    source: str
    error: str
