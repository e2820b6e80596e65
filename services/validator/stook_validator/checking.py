"""Taking a batch through a gate, and keeping what was found."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from functools import partial
from typing import Any

from stook_records import Batch, Loss
from stook_runtime.database import upsert
from stook_runtime.service import Context
from stook_runtime.workers import Crash
from stook_validator import tables
from stook_validator.gates import Gate, Inspection, id_findings, judge
from stook_validator.inspecting import inspect

Rows = list[dict[str, Any]]


def check(context: Context, gate: Gate, batch: Batch) -> Batch:
    rules = batch.run.rules
    folder = context.bundles.folder(rules.bundle)
    work = partial(inspect, folder, gate.filters(rules), gate.reports(rules))
    inspections = [
        Inspection(filter_error=result.reason) if isinstance(result, Crash) else result
        for result in context.workers.map(
            work, [record.xml for record in batch.records], batch.run.id
        )
    ]
    inspected = list(zip(batch.records, inspections, strict=True))
    checked = batch.after(judge(r, inspection, gate, rules) or r for r, inspection in inspected)

    findings = [
        {"id": r.id, **asdict(f)}
        for r, each in inspected
        for f in (*each.findings, *id_findings(r))
    ]
    rows = {
        tables.batches: [{"records": len(batch.records)}],
        tables.losses: _numbered(_loss_rows(gate, batch, checked.losses)),
        tables.findings: _numbered(findings),
        tables.fields: _field_rows(inspections),
    }
    key = {"run": batch.run.id, "gate": gate.name, "sequence": batch.sequence}
    with context.database.write() as connection:
        for table, new in rows.items():
            connection.execute(table.delete().filter_by(**key))
            upsert(connection, table, [key | row for row in new])
    return checked


def _numbered(rows: Rows) -> Rows:
    return [row | {"position": position} for position, row in enumerate(rows)]


def _loss_rows(gate: Gate, batch: Batch, losses: Sequence[Loss]) -> Rows:
    documents = {record.id: record.xml for record in batch.records}
    return [
        asdict(loss) | {"xml": documents[loss.id] if loss.step == gate.step else None}
        for loss in losses
        if loss.step in (gate.name, gate.step)
    ]


def _field_rows(inspections: Sequence[Inspection]) -> Rows:
    records: Counter[str] = Counter()
    occurrences: Counter[str] = Counter()
    for inspection in inspections:
        if inspection.fields:
            records.update(inspection.fields.keys())
            occurrences.update(inspection.fields)
    return [{"field": f, "records": records[f], "occurrences": occurrences[f]} for f in records]
