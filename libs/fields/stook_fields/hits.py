"""Defines what a search finds: records, and counts of their values."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Hit:
    source: str
    id: str
    harvested_id: str
    fields: dict[str, list[str]]


@dataclass(frozen=True, slots=True)
class FacetValue:
    value: str
    records: int


@dataclass(frozen=True, slots=True)
class Facet:
    """A field's commonest values among the hits. `missing` counts the hits without the field."""

    field: str
    values: list[FacetValue]
    missing: int
