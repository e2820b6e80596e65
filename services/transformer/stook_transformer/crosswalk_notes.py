"""Stores what crosswalks noticed in each batch, and reports it for a whole run."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from sqlalchemy import Connection, func, select

from stook_client.models.paging import Page
from stook_client.models.transformer import (
    AbsentField,
    AppliedCrosswalk,
    CrosswalkSummary,
    UnrecognisedCount,
    UnrecognisedValue,
)
from stook_runtime.database import Database, upsert
from stook_runtime.http.paging import Window, page_of_rows
from stook_runtime.pipeline.encoded_batch import EncodedBatch
from stook_transformer.tables import notes

if TYPE_CHECKING:
    from stook_transformer.note_counts import NoteCount

_MOST = 2**31 - 1


def store_notes(connection: Connection, batch: EncodedBatch, counts: Sequence["NoteCount"]) -> None:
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
