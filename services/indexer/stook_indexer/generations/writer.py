"""Writes a batch's records into a generation.

A generation may begin as a copy of an earlier one, its base. Then only the records that differ
from the base's are written.
"""

from functools import partial
from pathlib import Path

from sqlalchemy import select

from stook_index import Index
from stook_index.merge_join import pair_up
from stook_index.values import Generation
from stook_indexer.generations.documents import Prepared, prepare_batch
from stook_indexer.losses import keep
from stook_indexer.tables import batches, losses, shapes
from stook_records import Topic
from stook_runtime.chunks import chunks
from stook_runtime.database import upsert
from stook_runtime.pipeline.encoded_batch import EncodedBatch
from stook_runtime.pipeline.result_store import ResultStore
from stook_runtime.service import Context, publish_batch


class GenerationWriter:
    def __init__(self, context: Context, index: Index) -> None:
        self._context = context
        self._index = index
        self._shapes = ResultStore(context.database, shapes)

    def prepare(self, encoded: EncodedBatch, base: str | None) -> Prepared:
        """The work that needs no lock."""
        context, run, duplicates = self._context, encoded.run, set[str]()
        blocks = self._shapes.earlier(base, encoded)
        if encoded.span and blocks:
            query = select(losses.c.id).filter_by(run=base, fate="duplicate")
            query = query.where(losses.c.id.between(*encoded.span))
            with context.database.read() as connection:
                duplicates = set(connection.scalars(query))
        has_rules = run.rules.formats or run.rules.mapping
        folder = context.bundles.folder(run.rules.bundle) if has_rules else Path()
        task = partial(prepare_batch, folder, encoded, blocks, duplicates)
        return context.workers.run_task(task, run.id)

    def add(self, prepared: Prepared) -> None:
        indexed, run = prepared.indexed, prepared.indexed.run
        self._index.add(Generation(run.source, run.id), prepared.documents)
        publish_batch(self._context.bus, Topic.INDEXED, indexed)
        row = {"run": run.id, "sequence": indexed.sequence, "counts": indexed.counts}
        with self._context.database.write() as connection:
            keep(connection, run.id, prepared.losses)
            self._shapes.put(connection, indexed, prepared.shapes)
            upsert(connection, batches, [row | {"fields": prepared.fields}])

    def remove_leftovers(self, generation: Generation, base: str) -> None:
        """Once every batch is in, remove the base's records that none of them had."""
        pairs = pair_up(self._shapes.ids(base), self._shapes.ids(generation.run), str)
        for gone in chunks(old for old, new in pairs if old and not new):
            self._index.remove(generation, gone)
