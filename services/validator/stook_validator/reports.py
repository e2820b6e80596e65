"""Reads what the gates found in a run: losses, findings, fixes and field counts."""

import json
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from sqlalchemy import ColumnElement, Connection, Table, func, select

from stook_client.models.paging import Page
from stook_client.models.validator import Cause, FieldCount, RecordFinding, RecordRepair, RuleCount
from stook_records import Loss, Record
from stook_records.errors import NotFoundError
from stook_rules.results import GateName
from stook_runtime.database import Database
from stook_runtime.http.paging import Window, page_of_rows
from stook_runtime.pipeline.result_store import ResultStore
from stook_validator.tables import batches, documents, fields, findings, losses, repairs, tallies

Item = TypeVar("Item", Loss, RecordFinding, RecordRepair)


class Reports:
    def __init__(self, database: Database) -> None:
        self._database = database

    def losses(self, run: str, window: Window, **only: str | None) -> Page[Loss]:
        return self._listed(losses, Loss, run, window, only)

    def require_run(self, run: str) -> None:
        with self._database.read() as connection:
            _reached(connection, run)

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
