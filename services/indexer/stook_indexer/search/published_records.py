"""Looks up the records that a run published, by harvested id."""

from collections.abc import Sequence

from sqlalchemy import select

from stook_client.models.run_records import PublishedRecord, PublishedRecords
from stook_index import Index
from stook_index.values import Generation
from stook_indexer.tables import losses
from stook_runtime.database import Database, among


def published_records(
    database: Database, index: Index, generation: Generation, ids: Sequence[str]
) -> PublishedRecords:
    # Before the index is asked. A generation is dropped before its losses are, so it would raise.
    query = select(losses.c.id).filter_by(run=generation.run, step="index", fate="duplicate")
    with database.read() as connection:
        duplicates = sorted(connection.scalars(query.where(among(losses.c.id, ids))))
    records = [
        PublishedRecord(
            each.harvested_id,
            each.publication.id,
            list(each.publication.sets),
            each.xml,
            each.fields,
        )
        for each in sorted(index.load(generation, ids), key=lambda each: each.harvested_id)
    ]
    return PublishedRecords(records, duplicates)
