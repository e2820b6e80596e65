"""Drops old generations.

It keeps any that an environment has, or had before its last move.
"""

from sqlalchemy import delete, func, select, update

from stook_index import Index
from stook_index.values import ENVIRONMENTS, Generation
from stook_indexer.tables import (
    GenerationStatus,
    batches,
    generations,
    losses,
    pointers,
    shapes,
)
from stook_records import RunExpired, Topic
from stook_runtime.service import Context


class Retention:
    def __init__(self, context: Context, index: Index) -> None:
        self._context = context
        self._database = context.database
        self._index = index

    def apply(self) -> None:
        # A move under way may be about to point at any generation.
        with self._database.lock("moves", wait=False) as held:
            for generation in self._expired() if held else ():
                with self._database.lock(f"source.{generation.source}"):
                    if generation in self._expired():
                        self.drop(generation)

    def _expired(self) -> list[Generation]:
        newest_first = generations.c.started.desc()
        age = func.row_number().over(
            partition_by=(generations.c.source, generations.c.trial, generations.c.analysis),
            order_by=newest_first,
        )
        aged = select(generations, age.label("age")).subquery()
        query = select(aged.c.source, aged.c.run).where(
            aged.c.age > self._context.settings.keep_generations,
            aged.c.status != GenerationStatus.DROPPED,
        )
        with self._database.read() as connection:
            old = {Generation(*row) for row in connection.execute(query)}
            for row in connection.execute(select(pointers)):
                # A withdrawal or a repeat in between must not cost the generation before it.
                runs = [run for run in dict.fromkeys((row.run, *row.earlier)) if run][:2]
                old -= {Generation(row.source, run) for run in runs}
        for environment in ENVIRONMENTS if old else ():  # An alias may be behind its pointers.
            old -= set(self._index.resolve(environment) or ())
        return sorted(old)

    def drop(self, generation: Generation, deleted: bool = False) -> None:
        self._index.drop(generation)
        self._context.bus.publish(Topic.RUNS, RunExpired(generation.run, deleted))
        with self._database.write() as connection:
            for table in (batches, losses, shapes):
                connection.execute(delete(table).filter_by(run=generation.run))
            dropped = (
                update(generations)
                .filter_by(run=generation.run)
                .values(status=GenerationStatus.DROPPED)
            )
            connection.execute(dropped)
