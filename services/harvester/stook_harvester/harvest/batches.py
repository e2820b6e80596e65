"""Cuts a stored harvest into batches.

The same harvest always gives the same batches, so it is safe to send them again.
"""

import hashlib
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pydantic_core import to_json
from sqlalchemy import func, select, tuple_

from stook_harvester.harvest.stored_harvest import LIVE, require_stored_harvest
from stook_harvester.tables import SightingKind, sightings
from stook_records import Batch, Loss, Record, Run
from stook_records.errors import NotFoundError
from stook_records.limits import BATCH_BYTES, BATCH_RECORDS, fitting
from stook_rules.xml.parsing import oai_metadata, parse, serialize
from stook_runtime.database import Database


class Sighting(NamedTuple):
    """One time that a harvest met a record. Only an unusable one has a `cause` and a `reason`."""

    id: str
    position: int
    kind: SightingKind
    origin: str
    digest: str
    cause: str
    reason: str
    xml: str


_SIGHTINGS = select(*(sightings.c[name] for name in Sighting._fields))
_ORDER = (sightings.c.id, sightings.c.position)


def batches(database: Database, run: Run, harvest: str, keep_header: bool) -> Iterator[Batch]:
    """Gives the records in order of id. If several have the same id, the first met is kept."""
    kept: Sighting | None = None
    for sequence, rows in enumerate(_chunks(database, harvest)):
        outcomes: list[Record | Loss] = []
        for row in rows:
            if row.kind == SightingKind.UNUSABLE:
                outcomes.append(Loss(row.id, "failed", "harvest", row.cause, row.reason))
            elif kept and kept.id == row.id:
                outcomes.append(_duplicate(row, kept))
            else:
                kept = row
                outcomes.append(_record(row, keep_header))
        yield Batch.of(run, sequence, outcomes)


def digest_of(database: Database, harvest: str) -> str:
    """A hash that two harvests share if they give the same batches."""
    names = ("id", "origin", "kind", "digest", "cause", "reason")
    query = select(*(sightings.c[name] for name in names)).where(sightings.c.harvest == harvest)
    query = query.where(LIVE).order_by(*_ORDER).execution_options(yield_per=BATCH_RECORDS)
    digest, last = hashlib.sha256(), ("", "")
    with database.read() as connection:
        for record_id, origin, *content in connection.execute(query):
            # Where a record stands in its source shows only in a duplicate's reason.
            origins = (last[1], origin) if record_id == last[0] else ()
            digest.update(to_json([record_id, origins, content]))
            last = record_id, origin
    return digest.hexdigest()


def _chunks(database: Database, harvest: str) -> Iterator[Sequence[Sighting]]:
    after: tuple[str, int] = ("", 0)
    while True:
        rest = (
            _SIGHTINGS.where(sightings.c.harvest == harvest, LIVE)
            .where(tuple_(*_ORDER) > tuple_(*after))
            .order_by(*_ORDER)
        )
        with database.read() as connection:
            # Sizes first, so that a run of large records is never all in memory.
            count = BATCH_RECORDS
            sizes = rest.with_only_columns(sightings.c.size).limit(count)
            if (connection.scalar(select(func.sum(sizes.subquery().c.size))) or 0) > BATCH_BYTES:
                count = fitting(connection.scalars(sizes), BATCH_BYTES)
            rows = list(map(Sighting._make, connection.execute(rest.limit(count))))
        if not rows:
            return
        yield rows
        after = rows[-1].id, rows[-1].position


def find_record(database: Database, source: str, wanted: str | None, keep_header: bool) -> Record:
    """The stored record with a harvested id or a default identifier, or else the first."""
    query = _SIGHTINGS.filter_by(harvest=require_stored_harvest(database, source).id)
    query = query.where(LIVE, sightings.c.kind != SightingKind.UNUSABLE).order_by(*_ORDER).limit(1)
    with database.read() as connection:
        for name in (wanted, wanted and wanted.partition(f"{source}:")[2]):
            chosen = query if name is None else query.where(sightings.c.id == name)
            if row := connection.execute(chosen).first():
                return _record(Sighting._make(row), keep_header)
    raise NotFoundError(
        f'The last harvest of {source} has no usable record with the id "{wanted}".'
    )


def as_rules_see(record_id: str, xml: str, unwrap: bool) -> Record:
    root = oai_metadata(parse(xml)) if unwrap else None
    return Record(record_id, xml if root is None else serialize(root))


def _record(row: Sighting, keep_header: bool) -> Record:
    return as_rules_see(row.id, row.xml, row.kind == SightingKind.ENVELOPED and not keep_header)


def _duplicate(row: Sighting, kept: Sighting) -> Loss:
    if row.digest == kept.digest:
        cause, what = "repeated-id", "is a copy of"
    else:
        cause, what = "conflicting-id", "has the id, but not the content, of"
    reason = f"The record at {row.origin} {what} the one at {kept.origin}, which was kept."
    return Loss(row.id, "duplicate", "harvest", cause, reason)
