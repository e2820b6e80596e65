"""Counts what crosswalks noticed in a batch, and reports it for a whole run."""

import hashlib
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sqlalchemy import Connection, func, select

from stook_client.models.paging import Page
from stook_client.models.transformer import (
    AbsentField,
    AppliedCrosswalk,
    CrosswalkSummary,
    UnrecognisedCount,
    UnrecognisedValue,
)
from stook_rules.crosswalk.field_values import Note
from stook_rules.steps.transform import NotedRecord
from stook_runtime.database import Database, upsert
from stook_runtime.http.paging import Window, page_of_rows
from stook_runtime.pipeline.encoded_batch import EncodedBatch
from stook_transformer.tables import notes

_MOST = 2**31 - 1


class NoteCount(NamedTuple):
    """How many records of a batch have a note. `key` is a hash of it, since values may be long."""

    key: str
    kind: str
    file: str
    line: int | None
    field: str
    value: str
    records: int
    example: str


def count_notes(results: Iterable[object]) -> list[NoteCount]:
    ids: dict[Note, list[str]] = {}
    for result in results:
        if isinstance(result, NotedRecord):
            for note in dict.fromkeys(result.notes):
                ids.setdefault(note, []).append(result.record.id)
    return [
        NoteCount(_key(e), e.kind, e.file, e.line, e.field, e.value, len(own), own[0])
        for e, own in ids.items()
    ]


def _key(note: Note) -> str:
    text = "\0".join([note.kind, note.file, note.field, note.value])
    return hashlib.blake2b(text.encode(), digest_size=16).hexdigest()


def store_notes(connection: Connection, batch: EncodedBatch, counts: Sequence[NoteCount]) -> None:
    key = {"run": batch.run.id, "sequence": batch.sequence}
    connection.execute(notes.delete().filter_by(**key))
    upsert(connection, notes, [key | each._asdict() for each in counts])


def unrecognised_values(
    database: Database, run: str, field: str | None, window: Window
) -> Page[UnrecognisedValue]:
    """Lists them by field, and in each field the commonest first."""
    same = (func.min(notes.c[name]).label(name) for name in ("file", "field", "value", "example"))
    records = func.sum(notes.c.records).label("records")
    query = select(notes.c.key, records, *same).filter_by(run=run, kind="unrecognised")
    summed = query.group_by(notes.c.key).subquery()
    rarity = (_MOST - summed.c.records).label("rarity")
    listed = select(summed, rarity).subquery()
    chosen = select(listed).filter_by(field=field) if field else select(listed)
    with database.read() as connection:
        return page_of_rows(
            connection,
            chosen,
            [listed.c.field, listed.c.rarity, listed.c.key],
            window,
            lambda row: UnrecognisedValue(row.field, row.value, row.records, row.example, row.file),
        )


def crosswalk_summary(database: Database, run: str) -> CrosswalkSummary:
    group = (notes.c.kind, notes.c.file, notes.c.line, notes.c.field, notes.c.value)
    records, example = func.sum(notes.c.records), func.min(notes.c.example)
    sums = select(*group, records.label("records"), example.label("example")).filter_by(run=run)
    sums = sums.where(notes.c.kind != "unrecognised").group_by(*group)
    by_field = select(notes.c.field, func.count(notes.c.key.distinct()), func.sum(notes.c.records))
    by_field = by_field.filter_by(run=run, kind="unrecognised").group_by(notes.c.field)
    with database.read() as connection:
        rows = connection.execute(sums.order_by(*group)).all()
        unrecognised = [UnrecognisedCount(*row) for row in connection.execute(by_field)]
    seen = {row.file: row.records for row in rows if row.kind == "seen"}
    absent = [
        AbsentField(row.file, row.line, row.field, row.value)
        for row in rows
        if row.kind == "absent" and row.records == seen[row.file]
    ]
    conflicts = [
        UnrecognisedValue(row.field, row.value, row.records, row.example, row.file)
        for row in rows
        if row.kind == "conflict"
    ]
    unrecognised.sort(key=lambda each: each.field)
    incomplete = {row.file: row.records for row in rows if row.kind == "incomplete"}
    applied = [AppliedCrosswalk(file, incomplete.get(file, 0)) for file in seen]
    return CrosswalkSummary(unrecognised, absent, conflicts, applied)
