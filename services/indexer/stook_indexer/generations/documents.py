"""Turns a batch's records into index documents, in a worker process."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from stook_fields.coverage import Coverage
from stook_fields.mapping import Shape
from stook_index.values import Document, Stored
from stook_records import EventError, ExtraFormats, Loss, Record, Run
from stook_rules.field_mappings import fields_of
from stook_rules.steps.extra_formats import make_extra_formats
from stook_runtime.pipeline.encoded_batch import EncodedBatch
from stook_runtime.pipeline.result_block import ResultBlock
from stook_runtime.pipeline.result_cache import ResultCache
from stook_runtime.process.workers import Crash, SafeMap


@dataclass(frozen=True)
class Prepared:
    """`documents` are those that the generation lacks. The rest is about the whole batch."""

    documents: list[Document]
    indexed: EncodedBatch
    losses: tuple[Loss, ...]
    shapes: ResultBlock | None
    fields: Coverage


def prepare_batch(
    folder: Path,
    encoded: EncodedBatch,
    base: Sequence[ResultBlock],
    removed: Collection[str],
    each: SafeMap,
) -> Prepared:
    """`base` has the shapes of the base generation, even of the records `removed` from it."""
    batch = encoded.open()
    cache = ResultCache[Shape](Shape, batch, base, removed)
    changed = [(record, batch.extras.get(record.id)) for record in cache.changed]
    results = each(partial(_documents, folder, batch.run), changed)
    lost = {
        record.id: result.loss(record.id, "index") if isinstance(result, Crash) else result
        for record, result in zip(cache.changed, results, strict=True)
        if not isinstance(result, Document)
    }
    documents = [result for result in results if isinstance(result, Document)]
    shapes = {document.entry.harvested_id: document.shape for document in documents}
    indexed = batch.after(lost.get(record.id, record) for record in batch.records)
    return Prepared(
        documents,
        EncodedBatch.of(indexed.without_xml()),
        indexed.losses,
        cache.block(shapes),
        Coverage.of([*cache.known.values(), *shapes.values()]),
    )


def _documents(
    folder: Path, run: Run, items: Sequence[tuple[Record, ExtraFormats | None]]
) -> list[Document | Loss]:
    # The transformer makes the extra formats. They are missing only from a batch that 0.1.0 left
    # on a topic, and for a record that is too large to travel with them.
    missing = [record for record, extras in items if extras is None]
    made = iter(make_extra_formats(folder, run, missing) if missing else ())
    return [_document(folder, run, record, extras or next(made)) for record, extras in items]


def _document(folder: Path, run: Run, record: Record, extras: ExtraFormats) -> Document | Loss:
    if record.publication is None:
        raise EventError(f'The record "{record.id}" has not been through the transformer.')
    if extras.failure:
        return extras.failure
    if isinstance(fields := fields_of(folder, run.rules, record), Loss):
        return fields
    # A source's own set goes by the name of its organization.
    own = run.original_name
    named = {own: run.organization} if run.publishing.set == own else {}
    publication = replace(
        record.publication,
        id=run.identifier_prefix + record.publication.id,
        set_names=named | record.publication.set_names,
        extras=extras.formats,
    )
    stored = Stored(record.id, publication, record.xml, extras.documents, fields)
    return Document.of(stored, run.source, run.organization)
