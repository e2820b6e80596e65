"""Defines the request to run an XPath or XQuery on records, and its result."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

from stook_client.models.indexer.search import Selection
from stook_client.models.values import SheetFormat, Text


class QueryRequest(Selection):
    model_config = ConfigDict(extra="forbid")

    expression: Annotated[Text, Field(min_length=1, max_length=100_000)] = Field(
        description="XPath or XQuery 3.1, from a record's root element"
    )
    count: bool = Field(False, description="A row for each distinct value, not for each result")
    format: SheetFormat = "csv"


@dataclass(frozen=True, slots=True)
class Answer:
    """What a query gave for the record with this harvested id, or why it failed there."""

    source: str
    id: str
    results: Sequence[str]
    error: str | None


@dataclass(frozen=True, slots=True)
class ValueCount:
    value: str
    results: int
    records: int


class QuerySummary(BaseModel):
    """Of the `records` asked, so many `matched` with a result, and so many `failed`."""

    records: int = 0
    matched: int = 0
    failed: int = 0
    results: int = 0
    distinct: int = 0
    commonest: list[ValueCount] = []
    failures: list[Answer] = []


@dataclass(frozen=True, slots=True)
class QueryRow:
    """A row of a query's output: one result, or the error on a record."""

    source: str
    id: str
    result: str | None
    error: str | None
