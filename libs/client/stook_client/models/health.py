"""Defines the result of a check that a service makes of itself."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Diagnosis:
    """A check that has passed has no `problem`."""

    check: str
    problem: str | None
