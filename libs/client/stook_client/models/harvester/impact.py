"""Defines the request to find what new rules would change, and its result."""

from pydantic import BaseModel, Field

from stook_client.models.harvester.workbench import Draft
from stook_client.models.values import Line, SheetFormat


class ImpactRequest(Draft):
    source: Line
    reverse: Line | None = Field(None, description="A transform back to the source's format")
    format: SheetFormat = Field("csv", description="Of the task's output")


class Example(BaseModel):
    record: str
    before: list[str]
    after: list[str]


class FieldChange(BaseModel):
    field: str
    kind: str
    records: int = 0
    examples: list[Example] = []


class FieldLoss(BaseModel):
    """Of a source field's `values`, so many are `missing`."""

    field: str
    values: int
    missing: int
    example: str


class RecordChange(BaseModel):
    """`before` and `after` are each a published id, or why the record is not published."""

    record: str
    before: str
    after: str


class Impact(BaseModel):
    """records = unchanged + changed + newly_rejected + newly_accepted.

    A record that neither set of rules publishes is unchanged. One whose id changes is also changed.
    """

    source: str
    against: str = Field(description="The run whose rules stand for before")
    records: int = 0
    unchanged: int = 0
    changed: int = 0
    newly_rejected: int = 0
    newly_accepted: int = 0
    ids_changed: int = 0
    fields: list[FieldChange] = []
    examples: dict[str, list[RecordChange]] = Field({}, description="The first of the last three")
    unused_fields: list[FieldLoss] = Field([], description="None of whose values reach the output")
    round_trip: list[FieldLoss] = []
    round_trip_failed: int = 0
