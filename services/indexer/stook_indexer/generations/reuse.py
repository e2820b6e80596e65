"""Lets a rerun's generation keep the unchanged records of the earlier run's generation.

Call these under the source's lock, which also keeps the earlier generation from being dropped.
"""

from sqlalchemy import select, update

from stook_index import Index
from stook_index.values import Generation
from stook_indexer.tables import GenerationStatus, generations, shapes
from stook_records import Run
from stook_runtime.chunks import chunks
from stook_runtime.database import Database
from stook_runtime.pipeline.result_store import ResultStore


def create_generation(database: Database, index: Index, run: Run) -> None:
    """The earlier run had the same rules, so a record that is the same has the same fields."""
    generation = Generation(run.source, run.id)
    query = select(generations.c.fields).filter_by(
        run=run.earlier, source=run.source, status=GenerationStatus.READY
    )
    with database.read() as connection:
        coverage = connection.scalar(query)
    if run.earlier and coverage:
        index.create_from(generation, Generation(run.source, run.earlier), coverage)
    else:
        index.create(generation)


def remove_copied_records(database: Database, index: Index, generation: Generation) -> None:
    """Takes over a copy that 0.1.0 began. Only the records of batches that have come stay."""
    arrived = ResultStore(database, shapes)
    for ids in chunks(each.harvested_id for each in index.entries(generation)):
        index.remove(generation, sorted(ids - arrived.get(generation.run, ids).keys()))
    with database.write() as connection:
        connection.execute(update(generations).filter_by(run=generation.run).values(base=None))
