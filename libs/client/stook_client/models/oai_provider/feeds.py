"""Defines a feed's status, and a harvester's visit to a feed."""

from dataclasses import dataclass
from datetime import datetime


@dataclass(frozen=True, slots=True)
class Clash:
    """Identifiers that two sources have. The feed serves the `owner`'s records."""

    owner: str
    rival: str
    records: int
    example: str


@dataclass(frozen=True, slots=True)
class FeedStatus:
    feed: str
    path: str
    records: int
    tombstones: int
    sets: list[str]
    formats: list[str]
    clashes: list[Clash]


@dataclass(frozen=True, slots=True)
class Visit:
    """One list. `records` counts those sent so far, tombstones included."""

    id: str
    feed: str
    address: str
    agent: str
    request: str
    started: datetime
    latest: datetime
    records: int
    complete: bool
