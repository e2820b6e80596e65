"""Defines how two runs differ, and how one record changed from run to run."""

from dataclasses import dataclass

from stook_records import Publication


@dataclass(frozen=True, slots=True)
class CoverageMove:
    """How many records have a field, and what percentage of all that is."""

    field: str
    before: int
    after: int
    share_before: float
    share_after: float


@dataclass(frozen=True, slots=True)
class Comparison:
    """`examples` has the first harvested ids of each kind of change."""

    before: str
    after: str
    added: int
    changed: int
    removed: int
    unchanged: int
    examples: dict[str, list[str]]
    fields: list[CoverageMove]


@dataclass(frozen=True, slots=True)
class Change:
    run: str
    kind: str


@dataclass(frozen=True, slots=True)
class IndexedRecord:
    """One that the run did not publish has no `publication`. The newest change is first."""

    publication: Publication | None
    fields: dict[str, list[str]]
    changes: list[Change]
