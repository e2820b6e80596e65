"""Takes over the generations that Stook 0.1.0 was building as copies of earlier ones."""

from sqlalchemy import update

from stook_index import Index
from stook_index.values import Generation
from stook_indexer.tables import generations, shapes
from stook_runtime.chunks import chunks
from stook_runtime.database import Database
from stook_runtime.pipeline.result_store import ResultStore


def remove_copied_records(database: Database, index: Index, generation: Generation) -> None:
    """Leaves only the records of the batches that have come. Call it under the source's lock."""
    arrived = ResultStore(database, shapes)
    for ids in chunks(each.harvested_id for each in index.entries(generation)):
        index.remove(generation, sorted(ids - arrived.get(generation.run, ids).keys()))
    with database.write() as connection:
        connection.execute(update(generations).filter_by(run=generation.run).values(base=None))
