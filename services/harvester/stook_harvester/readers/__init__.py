"""Defines the facts that a reader yields as it reads a source, for the harvest to store."""

from dataclasses import dataclass

from stook_harvester.models.bookmark import Bookmark
from stook_records import StookError


class HarvestError(StookError):
    """The source cannot be read whole, so the run fails."""


class UnreadableError(StookError):
    """One file is unreadable; the others go on. The text follows "FILE cannot be read: "."""


@dataclass(frozen=True, slots=True)
class Found:
    """A record. `origin` is its place in the source. If `enveloped`, it is an oai:record."""

    id: str
    origin: str
    xml: str
    enveloped: bool = False


@dataclass(frozen=True, slots=True)
class Unusable:
    """A record or a file that counts as one failed record."""

    id: str
    cause: str
    reason: str


@dataclass(frozen=True, slots=True)
class Deleted:
    """The source says that a record is deleted."""

    id: str


@dataclass(frozen=True, slots=True)
class Excluded:
    """A record, found earlier or not, is not in the sets that the hub wants."""

    id: str


@dataclass(frozen=True, slots=True)
class Notice:
    """A warning for the librarian."""

    message: str
    record: str | None = None

    def __str__(self) -> str:
        return f"{self.record}: {self.message}" if self.record else self.message


@dataclass(frozen=True, slots=True)
class Begin:
    """A part of the source starts: a file, or a list."""


@dataclass(frozen=True, slots=True)
class Retract:
    """Forget the records since the last `Begin`, or else all of them."""

    everything: bool = False


Fact = Found | Unusable | Deleted | Excluded | Notice | Begin | Retract | Bookmark
