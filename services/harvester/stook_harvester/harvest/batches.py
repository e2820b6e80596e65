"""Cuts a stored harvest into batches.

The same harvest always gives the same batches, so it is safe to send them again.
"""

from collections.abc import Iterator

from stook_harvester.harvest.envelopes import as_rules_see
from stook_harvester.harvest.sightings import Sighting, by_batch, live_sightings, xml_of
from stook_harvester.harvest.stored_harvest import require_stored_harvest
from stook_harvester.tables import SightingKind, sightings
from stook_records import Batch, Loss, Record, Run
from stook_records.errors import NotFoundError
from stook_runtime.database import Database


def batches(
    database: Database, run: Run, harvest: str, keep_header: bool, start: int = 0
) -> Iterator[Batch]:
    """Gives the records in order of id, from the batch whose sequence is `start`.

    If several have the same id, the first met is kept.
    """
    last: Sighting | None = None
    for sequence, rows in enumerate(by_batch(database, harvest)):
        kept, losses = [], []
        for row in rows:
            if row.kind == SightingKind.UNUSABLE:
                losses.append(Loss(row.id, "failed", "harvest", row.cause, row.reason))
            elif last and last.id == row.id:
                losses.append(_duplicate(row, last))
            else:
                kept.append(last := row)
        if sequence >= start:
            records = _records(database, harvest, kept, keep_header)
            yield Batch.of(run, sequence, [*records, *losses])


def find_record(database: Database, source: str, wanted: str | None, keep_header: bool) -> Record:
    """The stored record with a harvested id or a default identifier, or else the first."""
    harvest = require_stored_harvest(database, source).id
    query = live_sightings(harvest).where(sightings.c.kind != SightingKind.UNUSABLE).limit(1)
    for name in (wanted, wanted and wanted.partition(f"{source}:")[2]):
        chosen = query if name is None else query.where(sightings.c.id == name)
        with database.read() as connection:
            row = connection.execute(chosen).first()
        if row:
            return _records(database, harvest, [Sighting._make(row)], keep_header)[0]
    raise NotFoundError(
        f'The last harvest of {source} has no usable record with the id "{wanted}".'
    )


def _records(
    database: Database, harvest: str, rows: list[Sighting], keep_header: bool
) -> list[Record]:
    with database.read() as connection:
        texts = xml_of(connection, harvest, rows)
    return [
        as_rules_see(row.id, xml.decode(), row.kind == SightingKind.ENVELOPED and not keep_header)
        for row, xml in zip(rows, texts, strict=True)
    ]


def _duplicate(row: Sighting, kept: Sighting) -> Loss:
    if row.digest == kept.digest:
        cause, what = "repeated-id", "is a copy of"
    else:
        cause, what = "conflicting-id", "has the id, but not the content, of"
    reason = f"The record at {row.origin} {what} the one at {kept.origin}, which was kept."
    return Loss(row.id, "duplicate", "harvest", cause, reason)
