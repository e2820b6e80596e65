"""Defines the bookmark, with which a harvest can resume and the next can ask only for changes."""

from dataclasses import dataclass, field
from datetime import datetime


@dataclass(frozen=True, slots=True)
class ListPlace:
    """How far one OAI-PMH list has been read. `size` is what the provider said that it has."""

    token: str = ""
    seen: int = 0
    size: int = 0
    restarts: int = 0


@dataclass(frozen=True, slots=True)
class Bookmark:
    """A harvest with `since` asks only for changes, and takes the rest from the stored harvest.

    `as_of` is the provider's time when the harvest began, or None if the next must be full.
    `full_at` is our time when the last full harvest began. `names_sets` is whether every header has
    said which of the wanted sets it is in. `spellings` has the spellings of a table's columns.
    """

    since: str | None = None
    as_of: datetime | None = None
    full_at: datetime | None = None
    names_sets: bool = True
    lists_read: int = 0
    place: ListPlace = field(default_factory=ListPlace)
    spellings: dict[str, str] = field(default_factory=dict)
