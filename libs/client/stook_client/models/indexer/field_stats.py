"""Defines field statistics, and the requests for one field's values."""

from dataclasses import dataclass
from typing import Literal

from pydantic import Field

from stook_client.models.indexer.search import Scope
from stook_client.models.values import Text
from stook_fields.hits import FacetValue

ValueOrder = Literal["count", "value"]


@dataclass(frozen=True, slots=True)
class FieldFigures:
    """`unique` is `distinct` as a percentage of `values`."""

    field: str
    records: int
    missing: int
    values: int
    distinct: int
    unique: float


@dataclass(frozen=True, slots=True)
class Analysis:
    records: int
    fields: list[FieldFigures]


@dataclass(frozen=True, slots=True)
class Variants:
    """Values that differ only in case, spacing, punctuation or accents. The commonest is first."""

    values: list[FacetValue]


class FieldRequest(Scope):
    field: Text
    cursor: str | None = None
    limit: int = Field(100, ge=1, le=1000)


class ValuesRequest(FieldRequest):
    order: ValueOrder = "count"
    contains: Text = Field("", description="Only values with this text, in any case")
