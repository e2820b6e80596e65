"""Reads a harvest's sightings in order of id."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pydantic_core import to_json
from sqlalchemy import ColumnElement, Connection, Select, bindparam, exists, func, select, tuple_

from stook_harvester.harvest.blocks import read_blocks
from stook_harvester.tables import SightingKind, is_gone, sightings
from stook_records.limits import BATCH_BYTES, BATCH_RECORDS, fitting
from stook_runtime.database import Database

_STEP_ROWS = 5000
_ORDER = (sightings.c.id, sightings.c.position)
_later = sightings.alias("later")
# A sighting counts unless it, or a later one of the same id, says that the record is gone.
LIVE = ~exists().where(
    _later.c.harvest == sightings.c.harvest,
    _later.c.id == sightings.c.id,
    _later.c.position >= sightings.c.position,
    is_gone(_later.c.kind),
)


class Sighting(NamedTuple):
    """One time that a harvest met a record.

    An unusable one has only a `cause` and a `reason`, and any other has neither.
    """

    id: str
    position: int
    kind: SightingKind
    origin: str
    digest: str
    cause: str
    reason: str
    block: int
    start: int
    size: int


@dataclass(frozen=True, slots=True)
class Summary:
    """Two harvests share a `digest` if they give the same batches. `size` is of their XML."""

    digest: str
    live: int
    usable: int
    deleted: int
    size: int


def live_sightings(harvest: str) -> Select[*tuple[object, ...]]:
    """A query with the columns of `Sighting`."""
    columns = (sightings.c[name] for name in Sighting._fields)
    return select(*columns).where(sightings.c.harvest == harvest, LIVE).order_by(*_ORDER)


def by_batch(database: Database, harvest: str) -> Iterator[list[Sighting]]:
    """The live sightings, in lists that each fit a batch."""
    is_next = tuple_(*_ORDER) > tuple_(bindparam("id"), bindparam("position"))
    query = live_sightings(harvest).where(is_next).limit(BATCH_RECORDS)
    after = {"id": "", "position": 0}
    while True:
        with database.read() as connection:
            rows = connection.execute(query, after).all()
        if not rows:
            return
        batch = list(map(Sighting._make, rows))
        del batch[fitting([each.size for each in batch], BATCH_BYTES) :]
        yield batch
        after = {"id": batch[-1].id, "position": batch[-1].position}


def in_steps(database: Database, harvest: str) -> Iterator[ColumnElement[bool]]:
    """Conditions that each choose the next few sightings, so that transactions stay short."""
    rest = ours = sightings.c.harvest == harvest
    while True:
        ids = select(sightings.c.id).where(rest).order_by(sightings.c.id)
        with database.read() as connection:
            last = connection.scalar(ids.offset(_STEP_ROWS).limit(1))
        if last is None:
            yield rest
            return
        yield rest & (sightings.c.id <= last)
        rest = ours & (sightings.c.id > last)


def xml_of(connection: Connection, harvest: str, usable: Sequence[Sighting]) -> list[bytes]:
    return read_blocks(connection, harvest, [(e.block, e.start, e.size) for e in usable])


def summary_of(database: Database, harvest: str) -> Summary:
    names = ("id", "origin", "size", "kind", "digest", "cause", "reason")
    query = live_sightings(harvest).with_only_columns(*(sightings.c[name] for name in names))
    kind = sightings.c.kind
    deletions = select(func.count(sightings.c.id.distinct())).filter_by(harvest=harvest)
    digest, last_id, last_origin = hashlib.sha256(), "", ""
    live = unusable = total = 0
    with database.read() as connection:
        deleted = connection.scalar(deletions.where(is_gone(kind), kind == SightingKind.DELETED))
        for rows in connection.execute(query.execution_options(yield_per=_STEP_ROWS)).partitions():
            live += len(rows)
            for record_id, origin, size, *content in rows:
                # Where a record stands in its source shows only in a duplicate's reason.
                origins = (last_origin, origin) if record_id == last_id else ()
                digest.update(to_json([record_id, origins, content]))
                last_id, last_origin = record_id, origin
                unusable += content[0] == SightingKind.UNUSABLE
                total += size
    return Summary(digest.hexdigest(), live, live - unusable, deleted or 0, total)
