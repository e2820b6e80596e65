"""Defines what a run's crosswalks did not recognise or could not find."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class UnrecognisedValue:
    """`example` is the harvested id of one of the `records`, and `crosswalk` a file's path."""

    field: str
    value: str
    records: int
    example: str
    crosswalk: str


@dataclass(frozen=True, slots=True)
class UnrecognisedCount:
    """A field has this many different unrecognised `values`, which occur so many `times`."""

    field: str
    values: int
    times: int


@dataclass(frozen=True, slots=True)
class AbsentField:
    """A crosswalk takes its `field` from `wanted`, which not one of the records has."""

    crosswalk: str
    line: int | None
    field: str
    wanted: str


@dataclass(frozen=True, slots=True)
class AppliedCrosswalk:
    """It wrote `incomplete` records without something that DPLA requires.

    A later rule may supply that. A crosswalk that only cleans values counts none.
    """

    crosswalk: str
    incomplete: int


@dataclass(frozen=True, slots=True)
class CrosswalkSummary:
    """Each `value` in `conflicts` names the rights URIs that stand together in its records."""

    unrecognised: list[UnrecognisedCount]
    absent: list[AbsentField]
    conflicts: list[UnrecognisedValue]
    applied: list[AppliedCrosswalk]
