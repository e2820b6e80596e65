"""Takes records through every step, and keeps what each step made of them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from stook_fields.mapping import Fields
from stook_records import Finding, Loss, Record, Run
from stook_rules.crosswalk.field_values import Note
from stook_rules.field_mappings import fields_of
from stook_rules.results import Stage
from stook_rules.steps.check import inspect
from stook_rules.steps.gates import GATES, Gate
from stook_rules.steps.transform import apply_link, publish


@dataclass(slots=True)
class Trace:
    outcome: Record | Loss
    stages: list[Stage] = field(default_factory=list)
    fields: Fields = field(default_factory=dict)


def trace(folder: Path, run: Run, records: Sequence[Record]) -> list[Trace]:
    traces = [Trace(record, [Stage("harvest", None, record.xml)]) for record in records]
    before, after = GATES
    _pass(folder, before, run, traces)
    for path in run.rules.transform:
        outcomes, notes = apply_link(folder, run, path, [each.outcome for each in traces])
        for each, outcome, noted in zip(traces, outcomes, notes, strict=True):
            each.outcome = outcome
            if isinstance(outcome, Record):
                each.stages.append(Stage("transform", path, outcome.xml, _findings(noted)))
    for each, outcome in zip(
        traces, publish(folder, run, [e.outcome for e in traces]), strict=True
    ):
        each.outcome = outcome
    _pass(folder, after, run, traces)
    return traces


def trace_to_fields(folder: Path, run: Run, records: Sequence[Record]) -> list[Trace]:
    traces = trace(folder, run, records)
    for each in traces:
        if isinstance(each.outcome, Record):
            found = fields_of(folder, run.rules, each.outcome)
            if isinstance(found, Loss):
                each.outcome = found
            else:
                each.fields = found
    return traces


def outcomes_of(folder: Path, run: Run, records: Sequence[Record]) -> list[Record | Loss]:
    return [each.outcome for each in trace(folder, run, records)]


def _pass(folder: Path, gate: Gate, run: Run, traces: Sequence[Trace]) -> None:
    alive = [(each, each.outcome) for each in traces if isinstance(each.outcome, Record)]
    inspections = inspect(folder, gate, run, [record for _, record in alive])
    for (each, record), found in zip(alive, inspections, strict=True):
        xml = found.fixed.xml if found.fixed else None
        each.stages.append(Stage(gate.step, None, xml, found.findings, found.repairs))
        each.outcome = found.outcome(record)


def _findings(notes: Sequence[Note]) -> list[Finding]:
    return [
        Finding(note.file, f"{note.kind}-{note.field}", None, "info", _message(note), "/", None)
        for note in notes
        if note.kind in ("unrecognised", "conflict")
    ]


def _message(note: Note) -> str:
    if note.kind == "conflict":
        return f"The record's rights conflict: {note.value}. DPLA takes only one."
    if note.field == "rights_uri":
        return f'"{note.value}" is kept as words, since it names no statement or licence.'
    return f'"{note.value}" was not recognised as a value of {note.field}.'
