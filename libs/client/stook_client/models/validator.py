"""Defines a file to check, and the rows of the validator's reports on a run."""

from dataclasses import dataclass

from pydantic import BaseModel, Field

from stook_records import Finding
from stook_records.records import Fate, Severity, Step
from stook_rules.results import GateName, Repair
from stook_rules.rule_set import IN_BASE64, RuleSet


class Submission(BaseModel):
    model_config = IN_BASE64

    rules: RuleSet
    name: str = Field("", description="The `record_id` that Python rules see")
    content: bytes = Field(description="The file, in base64")


@dataclass(frozen=True, slots=True)
class RecordFinding(Finding):
    """A finding, with the harvested id of its record and the gate that made it."""

    id: str
    gate: GateName


@dataclass(frozen=True, slots=True)
class RecordRepair(Repair):
    """A record's first fix at a gate has the `original`."""

    id: str
    gate: GateName
    original: str | None


@dataclass(frozen=True, slots=True)
class Cause:
    """How many records were lost in one way, with the reason given for one of them."""

    fate: Fate
    step: Step
    cause: str
    records: int
    example: str


@dataclass(frozen=True, slots=True)
class RuleCount:
    """A rule's findings and the records that have them, with one `message` and its `record`."""

    gate: GateName
    file: str
    rule: str
    severity: Severity
    findings: int
    records: int
    record: str
    message: str


@dataclass(frozen=True, slots=True)
class FieldCount:
    """Of the records that reached a gate, how many have a field and how many do not."""

    gate: GateName
    field: str
    records: int
    missing: int
    values: int
