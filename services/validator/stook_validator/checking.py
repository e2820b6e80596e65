"""Taking a batch through a gate, and keeping what was found."""

import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict
from functools import partial
from typing import Any

from sqlalchemy import Table

from stook_fields.coverage import Coverage
from stook_records import Batch, Record
from stook_rules.steps.gates import Gate
from stook_rules.steps.inspecting import Inspection, inspect
from stook_runtime.database import upsert
from stook_runtime.reuse import Results
from stook_runtime.service import Context
from stook_runtime.shelves import Shelf
from stook_runtime.workers import Crash
from stook_validator import tables

Rows = list[dict[str, Any]]


class Checking:
    def __init__(self, context: Context, gate: Gate) -> None:
        self._context = context
        self._gate = gate
        self._results = Results[Inspection](context, tables.inspections, Inspection, gate=gate.name)
        self._documents = Shelf[str](context.database, tables.documents, str, gate=gate.name)

    def check(self, batch: Batch) -> Batch:
        gate, run = self._gate, batch.run
        work = partial(inspect, self._context.bundles.folder(run.rules.bundle), gate, run)
        inspected = [
            (r, Inspection(each.loss(r.id, gate.step)) if isinstance(each, Crash) else each)
            for r, each in zip(batch.records, self._results.make(batch, work), strict=True)
        ]
        checked = batch.after(each.outcome(record) for record, each in inspected)
        documents = {
            r.id: (each.mended or r).xml
            for r, each in inspected
            if each.loss or each.findings or each.repairs
        }
        key = {"run": run.id, "gate": gate.name, "sequence": batch.sequence}
        rows = _rows(gate, inspected, checked)
        with self._context.database.write() as connection:
            self._documents.put(connection, batch, documents)
            for table, new in rows.items():
                connection.execute(table.delete().filter_by(**key))
                upsert(connection, table, [key | row for row in new])
        return checked


def _rows(
    gate: Gate, inspected: Sequence[tuple[Record, Inspection]], checked: Batch
) -> dict[Table, Rows]:
    findings = [{"id": r.id, **vars(f)} for r, each in inspected for f in each.findings]
    repairs = [
        {"id": r.id, **asdict(repair), "original": None if later else r.xml}
        for r, each in inspected
        for later, repair in enumerate(each.repairs)
    ]
    losses = [vars(loss) for loss in checked.losses if loss.step in (gate.name, gate.step)]
    return {
        tables.batches: [{"records": len(inspected)}],
        tables.losses: _numbered(losses),
        tables.findings: _numbered(findings),
        tables.tallies: _numbered(_tally_rows(findings)),
        tables.repairs: _numbered(repairs),
        tables.fields: _field_rows([each for _, each in inspected]),
    }


def _numbered(rows: Rows) -> Rows:
    return [row | {"position": position} for position, row in enumerate(rows)]


def _tally_rows(findings: Rows) -> Rows:
    by_rule: defaultdict[tuple[str, str, str], Rows] = defaultdict(list)
    for each in findings:
        by_rule[each["file"], each["rule"], each["severity"]].append(each)
    return [
        {
            "file": file,
            "rule": rule,
            "severity": severity,
            "findings": len(found),
            "records": len({each["id"] for each in found}),
            "example": json.dumps([found[0]["id"], found[0]["message"]]),
        }
        for (file, rule, severity), found in by_rule.items()
    ]


def _field_rows(inspections: Sequence[Inspection]) -> Rows:
    coverage = Coverage.of(each.fields for each in inspections)
    return [
        {"field": field, "records": records, "occurrences": coverage.values[field]}
        for field, records in coverage.records.items()
    ]
