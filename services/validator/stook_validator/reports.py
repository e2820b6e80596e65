"""What the gates found in a run."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from sqlalchemy import ColumnElement, Connection, Table, func, select

from stook_records import Finding, Loss, Record
from stook_records.errors import NotFoundError
from stook_records.records import Fate, Severity, Step
from stook_rules.steps.apply_fixes import Repair
from stook_rules.steps.gates import GateName
from stook_runtime.database import Database
from stook_runtime.http.paging import Page, Window, page_of_rows
from stook_runtime.pipeline.result_store import ResultStore
from stook_validator.tables import batches, documents, fields, findings, losses, repairs, tallies


@dataclass(frozen=True, slots=True)
class RecordFinding(Finding):
    """A finding, with the harvested id of its record and the gate that made it."""

    id: str
    gate: GateName


@dataclass(frozen=True, slots=True)
class RecordRepair(Repair):
    """A record's first repair at a gate has the `original`."""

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


Item = TypeVar("Item", Loss, RecordFinding, RecordRepair)


class Reports:
    def __init__(self, database: Database) -> None:
        self._database = database

    def losses(self, run: str, window: Window, **only: str | None) -> Page[Loss]:
        return self._listed(losses, Loss, run, window, only)

    def checked_records(self, run: str, gate: GateName, records: Sequence[str]) -> list[Record]:
        found = ResultStore(self._database, documents, gate=gate).get(run, records)
        return [Record(key, json.loads(xml)) for key, xml in found.items()]

    def causes(self, run: str, limit: int) -> list[Cause]:
        group = (losses.c.fate, losses.c.step, losses.c.cause)
        query = select(*group, func.count(), func.min(losses.c.reason)).filter_by(run=run)
        query = query.group_by(*group).order_by(func.count().desc(), *group).limit(limit)
        with self._database.read() as connection:
            return [Cause(*row) for row in connection.execute(query)]

    def rules(self, run: str) -> list[RuleCount]:
        group = (tallies.c.gate, tallies.c.file, tallies.c.rule, tallies.c.severity)
        found, records = func.sum(tallies.c.findings), func.sum(tallies.c.records)
        query = select(*group, found, records, func.min(tallies.c.example)).filter_by(run=run)
        with self._database.read() as connection:
            rows = connection.execute(query.group_by(*group).order_by(found.desc(), *group))
            return [RuleCount(*(*counted, *json.loads(example))) for *counted, example in rows]

    def findings(self, run: str, window: Window, **only: str | None) -> Page[RecordFinding]:
        return self._listed(findings, RecordFinding, run, window, only)

    def repairs(self, run: str, window: Window, **only: str | None) -> Page[RecordRepair]:
        return self._listed(repairs, RecordRepair, run, window, only)

    def _listed(
        self,
        table: Table,
        kind: type[Item],
        run: str,
        window: Window,
        only: Mapping[str, str | None],
    ) -> Page[Item]:
        wanted = {column: value for column, value in only.items() if value is not None}
        names = kind.__match_args__
        with self._database.read() as connection:
            _reached(connection, run)
            return page_of_rows(
                connection,
                select(table).filter_by(run=run, **wanted),
                _order(table),
                window,
                lambda row: kind(*(getattr(row, name) for name in names)),
            )

    def fields(self, run: str, window: Window) -> Page[FieldCount]:
        group = [fields.c.gate, fields.c.field]
        sums = (func.sum(fields.c.records), func.sum(fields.c.occurrences))
        with self._database.read() as connection:
            reached = _reached(connection, run)
            return page_of_rows(
                connection,
                select(*group, *sums).filter_by(run=run).group_by(*group),
                group,
                window,
                lambda row: FieldCount(row[0], row[1], row[2], reached[row[0]] - row[2], row[3]),
            )


def _order(table: Table) -> list[ColumnElement[Any]]:
    return [table.c.gate, table.c.sequence, table.c.position]


def _reached(connection: Connection, run: str) -> dict[str, int]:
    """How many records reached each gate. Raises `NotFoundError` if no batch of the run did."""
    query = select(batches.c.gate, func.sum(batches.c.records)).filter_by(run=run)
    reached: dict[str, int] = dict(connection.execute(query.group_by(batches.c.gate)).all())
    if not reached:
        raise NotFoundError(f'The validator has no records of a run "{run}".')
    return reached
