"""Defines the errors of a rule file, and of a rule that fails on one record."""

from dataclasses import dataclass

from stook_records.errors import InvalidError


@dataclass(frozen=True, slots=True)
class Place:
    """A rule file, by its path in the bundle, and a line of it."""

    file: str
    line: int | None = None

    def __str__(self) -> str:
        return f"{self.file}, line {self.line}" if self.line else self.file


class RulesError(InvalidError):
    """Rules cannot be fetched, read or compiled."""

    def __init__(self, problem: str, place: Place | None = None) -> None:
        super().__init__(problem, place)
        self.problem = problem
        self.place = place

    def __str__(self) -> str:
        return f"{self.place}: {self.problem}" if self.place else self.problem


class OutsideError(RulesError):
    """A rule refers to a file outside the rules' folder."""


class MissingFileError(RulesError):
    """A rule refers to a file that is not there. Its path is in `wanted`.

    If the rule may have meant another path, that is in `also_wanted`.
    """

    wanted = ""
    also_wanted = ""


@dataclass(frozen=True, slots=True)
class RecordError:
    """Why a rule failed on a record. It is returned, not raised, so that the batch continues."""

    reason: str
