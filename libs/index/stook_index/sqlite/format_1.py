"""Reads a generation's file as Stook 0.1.0 wrote it, so that it can be converted."""

import sqlite3
from collections.abc import Iterator

from pydantic_core import from_json

from stook_index.values import ORGANIZATION, PUBLICATION, Stored
from stook_records.compression import unpack
from stook_records.limits import BATCH_BYTES, BATCH_RECORDS


def organization_in(connection: sqlite3.Connection) -> str:
    """Gives that of the latest document. Its facets are pending if its run is under way."""
    for (pending,) in connection.execute("SELECT facets FROM pending ORDER BY rowid DESC"):
        for facets in from_json(unpack(pending)).values():
            return str(facets[ORGANIZATION][0])
    latest = connection.execute(
        "SELECT value FROM facets JOIN fields USING (field) WHERE name = ? "
        "ORDER BY number DESC LIMIT 1",
        [ORGANIZATION],
    ).fetchone()
    return latest[0] if latest else ""


def batches_in(connection: sqlite3.Connection) -> Iterator[list[Stored]]:
    batch: list[Stored] = []
    total = 0
    for harvested_id, publication, size, xml, extras, fields in connection.execute(
        "SELECT harvested_id, publication, size, xml, extras, fields "
        "FROM documents JOIN bodies USING (number) ORDER BY harvested_id"
    ):
        if batch and (len(batch) == BATCH_RECORDS or total + size > BATCH_BYTES):
            yield batch
            batch, total = [], 0
        bodies = unpack(xml).decode(), from_json(unpack(extras)), from_json(unpack(fields))
        batch.append(Stored(harvested_id, PUBLICATION.validate_json(publication), *bodies))
        total += size
    if batch:
        yield batch
