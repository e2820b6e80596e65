"""Turns what a gate found in a batch into rows of the validator's tables."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

from stook_fields.coverage import Coverage
from stook_records import Loss, Record
from stook_records.records import Fate, Severity, Step
from stook_rules.steps.check import Inspection


class LossRow(NamedTuple):
    position: int
    id: str
    fate: Fate
    step: Step
    cause: str
    reason: str


class FindingRow(NamedTuple):
    position: int
    id: str
    file: str
    rule: str
    diagnostic: str | None
    severity: Severity
    message: str
    location: str
    line: int | None


class RuleCountRow(NamedTuple):
    """`example` is a record's id and a message, as a JSON array."""

    position: int
    file: str
    rule: str
    severity: Severity
    findings: int
    records: int
    example: str


class FixRow(NamedTuple):
    """Only the row of a record's first fix has the `original` record."""

    position: int
    id: str
    fix: str
    reasons: list[str]
    changes: str
    original: str | None


class FieldRow(NamedTuple):
    field: str
    records: int
    occurrences: int


@dataclass(frozen=True)
class GateRows:
    """`records` counts those that reached the gate."""

    records: int
    losses: list[LossRow]
    findings: list[FindingRow]
    rule_counts: list[RuleCountRow]
    fixes: list[FixRow]
    fields: list[FieldRow]

    @classmethod
    def of(cls, inspected: Sequence[tuple[Record, Inspection]], losses: Sequence[Loss]) -> Self:
        found = ((record.id, finding) for record, each in inspected for finding in each.findings)
        findings = [FindingRow(n, key, **vars(finding)) for n, (key, finding) in enumerate(found)]
        coverage = Coverage.of_shapes(each.fields for _, each in inspected)
        return cls(
            len(inspected),
            [LossRow(position, **vars(loss)) for position, loss in enumerate(losses)],
            findings,
            list(_rule_counts(findings)),
            _fixes(inspected),
            [FieldRow(name, n, coverage.values[name]) for name, n in coverage.records.items()],
        )


def _rule_counts(findings: Sequence[FindingRow]) -> Iterator[RuleCountRow]:
    by_rule: defaultdict[tuple[str, str, Severity], list[FindingRow]] = defaultdict(list)
    for each in findings:
        by_rule[each.file, each.rule, each.severity].append(each)
    for position, (rule, found) in enumerate(by_rule.items()):
        records = len({each.id for each in found})
        example = json.dumps([found[0].id, found[0].message])
        yield RuleCountRow(position, *rule, len(found), records, example)


def _fixes(inspected: Sequence[tuple[Record, Inspection]]) -> list[FixRow]:
    rows: list[FixRow] = []
    for record, inspection in inspected:
        for number, each in enumerate(inspection.repairs):
            original = None if number else record.xml
            rows.append(
                FixRow(len(rows), record.id, each.fix, each.reasons, each.changes, original)
            )
    return rows
