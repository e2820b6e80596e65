"""Putting a batch's records into a generation.

One that began as a copy of another, its base, gets only the records that differ from the base's.
"""

from dataclasses import dataclass
from functools import partial
from pathlib import Path

from sqlalchemy import select

from stook_fields.coverage import Coverage
from stook_fields.mapping import Shape
from stook_index import Index
from stook_index.comparing import pair_up
from stook_index.values import Document, Generation
from stook_indexer.documents import documents_of
from stook_indexer.losses import keep
from stook_indexer.tables import batches, losses, shapes
from stook_records import Batch, Loss, Topic
from stook_runtime.chunks import chunks
from stook_runtime.database import upsert
from stook_runtime.reuse import Recalled, Results
from stook_runtime.service import Context, pass_on
from stook_runtime.workers import Crash


@dataclass(frozen=True, slots=True)
class Prepared:
    """`made` has, by id, what became of each record that the generation does not have yet."""

    batch: Batch
    recalled: Recalled[Shape]
    made: dict[str, Document | Loss]


class Filling:
    def __init__(self, context: Context, index: Index) -> None:
        self._context = context
        self._index = index
        self._shapes = Results[Shape](context, shapes, Shape)

    def prepare(self, batch: Batch, base: str | None) -> Prepared:
        """The work that needs no lock."""
        run, recalled = batch.run, self._shapes.recall(batch, base)
        if known := recalled.known:
            # The base's duplicates have been taken out of it.
            query = select(losses.c.id).filter_by(run=base, fate="duplicate")
            query = query.where(losses.c.id.between(min(known), max(known)))
            with self._context.database.read() as connection:
                for duplicate in connection.scalars(query):
                    known.pop(duplicate, None)
        changed = [each for each in batch.records if each.id not in known]
        has_rules = run.rules.formats or run.rules.mapping
        folder = self._context.bundles.folder(run.rules.bundle) if has_rules else Path()
        results = self._context.workers.map(partial(documents_of, folder, run), changed, run.id)
        made = {
            record.id: each.loss(record.id, "index") if isinstance(each, Crash) else each
            for record, each in zip(changed, results, strict=True)
        }
        return Prepared(batch, recalled, made)

    def add(self, prepared: Prepared) -> None:
        batch, run = prepared.batch, prepared.batch.run
        documents = {key: e for key, e in prepared.made.items() if isinstance(e, Document)}
        lost = {key: each for key, each in prepared.made.items() if isinstance(each, Loss)}
        self._index.add(Generation(run.source, run.id), list(documents.values()))
        indexed = batch.after(lost.get(record.id, record) for record in batch.records)
        pass_on(self._context.bus, Topic.INDEXED, indexed.without_xml())
        held = prepared.recalled.known | {key: each.shape for key, each in documents.items()}
        row = {"run": run.id, "sequence": batch.sequence, "counts": indexed.counts}
        with self._context.database.write() as connection:
            keep(connection, run.id, indexed.losses)
            self._shapes.keep(connection, batch, prepared.recalled, held)
            upsert(connection, batches, [row | {"fields": Coverage.of(held.values())}])

    def remove_leftovers(self, generation: Generation, base: str) -> None:
        """Once every batch is in, remove the base's records that none of them had."""
        pairs = pair_up(self._shapes.ids(base), self._shapes.ids(generation.run), str)
        for gone in chunks(old for old, new in pairs if old and not new):
            self._index.remove(generation, gone)
