"""Defines what DPLA would say of one record, and of a whole source."""

from dataclasses import dataclass
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from stook_client.models.values import SheetFormat, Text
from stook_records.feeds import Environment


@dataclass(frozen=True, slots=True)
class Reason:
    """For an `error`, DPLA rejects the record."""

    reason: str
    severity: Literal["error", "warning"]
    message: str
    advice: str


@dataclass(frozen=True, slots=True)
class Remark(Reason):
    """A reason that holds for a record. `value` is what the record has, if that is the trouble."""

    value: str


@dataclass(frozen=True, slots=True)
class Verdict:
    """What DPLA will make of a record. Errors come first."""

    identifier: str
    dpla_id: str
    rejected: bool
    remarks: list[Remark]


class PreflightRequest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    source: Text
    environment: Environment = "dev"
    links: bool = Field(False, description="Check each record's link and thumbnail too")
    format: SheetFormat = Field("csv", description="Of the task's output")


@dataclass(frozen=True, slots=True)
class Instance:
    identifier: str
    dpla_id: str
    value: str


class Tally(BaseModel):
    """How many records a reason holds for, and the first of them."""

    reason: str
    severity: str
    message: str
    advice: str
    records: int = 0
    first: list[Instance] = []


class Preflight(BaseModel):
    """`records` is the sum of the next three. Errors come first, and then the commonest."""

    source: str
    environment: Environment
    records: int = 0
    rejected: int = 0
    warned: int = 0
    clean: int = 0
    reasons: list[Tally] = []
