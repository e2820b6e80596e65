"""The validator's work in a worker process: a batch through a gate."""

import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from typing import Any

from pydantic_core import to_json

from stook_fields.coverage import Coverage
from stook_records import Batch, Record
from stook_rules.steps.check import Inspection, inspect
from stook_rules.steps.extra_formats import make_extra_formats
from stook_rules.steps.gates import Gate
from stook_runtime.pipeline.encoded_batch import EncodedBatch
from stook_runtime.pipeline.extra_formats import with_extra_formats
from stook_runtime.pipeline.result_block import ResultBlock, pack_block
from stook_runtime.pipeline.result_cache import ResultCache
from stook_runtime.process.workers import Crash, SafeMap

Rows = list[dict[str, Any]]


@dataclass(frozen=True)
class CheckedBatch:
    """The batch one stage on, and what to keep of it. `rows` go by the name of their table."""

    encoded: EncodedBatch
    inspections: ResultBlock | None
    documents: ResultBlock | None
    rows: dict[str, Rows]


def check_batch(
    folder: Path, gate: Gate, encoded: EncodedBatch, earlier: Sequence[ResultBlock], each: SafeMap
) -> CheckedBatch:
    batch = encoded.open()
    cache = ResultCache[Inspection](Inspection, batch, earlier)
    results, inspections = cache.complete(partial(inspect, folder, gate, batch.run), each)
    inspected = [
        (r, Inspection(result.loss(r.id, gate.step)) if isinstance(result, Crash) else result)
        for r, result in zip(batch.records, results, strict=True)
    ]
    checked = batch.after(result.outcome(record) for record, result in inspected)
    if batch.run.rules.formats:  # The transformer made them from the record before it was fixed.
        fixed = [e.mended for _, e in inspected if e.mended and e.mended.publication and not e.loss]
        remade = each(partial(make_extra_formats, folder, batch.run), fixed)
        checked = with_extra_formats(checked, fixed, remade)
    documents = {
        r.id: to_json((result.mended or r).xml)
        for r, result in inspected
        if result.loss or result.findings or result.repairs
    }
    rows = _rows(gate, inspected, checked)
    return CheckedBatch(EncodedBatch.of(checked), inspections, pack_block(documents), rows)


def _rows(
    gate: Gate, inspected: Sequence[tuple[Record, Inspection]], checked: Batch
) -> dict[str, Rows]:
    findings = [{"id": r.id, **vars(f)} for r, each in inspected for f in each.findings]
    repairs = [
        {"id": r.id, **asdict(repair), "original": None if later else r.xml}
        for r, each in inspected
        for later, repair in enumerate(each.repairs)
    ]
    losses = [vars(loss) for loss in checked.losses if loss.step in (gate.name, gate.step)]
    return {
        "batches": [{"records": len(inspected)}],
        "losses": _numbered(losses),
        "findings": _numbered(findings),
        "tallies": _numbered(_tally_rows(findings)),
        "repairs": _numbered(repairs),
        "fields": _field_rows([each for _, each in inspected]),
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
