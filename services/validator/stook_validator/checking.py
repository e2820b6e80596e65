"""Taking a batch through a gate, and keeping what was found."""

import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict
from functools import partial
from typing import Any

from stook_fields.coverage import Coverage
from stook_records import Batch, Loss
from stook_rules.steps.gates import Gate
from stook_rules.steps.inspecting import Inspection, inspect
from stook_runtime.database import upsert
from stook_runtime.service import Context
from stook_runtime.workers import Crash
from stook_validator import tables

Rows = list[dict[str, Any]]


def check(context: Context, gate: Gate, batch: Batch) -> Batch:
    run = batch.run
    work = partial(inspect, context.bundles.folder(run.rules.bundle), gate, run)
    results = zip(batch.records, context.workers.map(work, batch.records, run.id), strict=True)
    inspected = [
        (r, Inspection(Loss(r.id, "failed", gate.step, "rule-error", each.reason)))
        if isinstance(each, Crash)
        else (r, each)
        for r, each in results
    ]
    checked = batch.after(each.outcome(record) for record, each in inspected)

    findings = [{"id": r.id, **vars(f)} for r, each in inspected for f in each.findings]
    repairs = [
        {"id": r.id, **asdict(repair), "original": None if later else r.xml}
        for r, each in inspected
        for later, repair in enumerate(each.repairs)
    ]
    losses = [asdict(loss) for loss in checked.losses if loss.step in (gate.name, gate.step)]
    documents = [
        {"id": r.id, "xml": (each.mended or r).xml}
        for r, each in inspected
        if each.loss or each.findings or each.repairs
    ]
    rows = {
        tables.batches: [{"records": len(batch.records)}],
        tables.losses: _numbered(losses),
        tables.findings: _numbered(findings),
        tables.documents: documents,
        tables.tallies: _numbered(_tally_rows(findings)),
        tables.repairs: _numbered(repairs),
        tables.fields: _field_rows([each for _, each in inspected]),
    }
    key = {"run": batch.run.id, "gate": gate.name, "sequence": batch.sequence}
    with context.database.write() as connection:
        for table, new in rows.items():
            connection.execute(table.delete().filter_by(**key))
            upsert(connection, table, [key | row for row in new])
    return checked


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
    coverage = Coverage.of_sizes(each.fields.items() for each in inspections)
    return [
        {"field": field, "records": records, "occurrences": coverage.values[field]}
        for field, records in coverage.records.items()
    ]
