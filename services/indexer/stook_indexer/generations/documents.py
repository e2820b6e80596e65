"""The indexer's work in a worker process: records as index documents, in each of their formats."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from stook_fields.coverage import Coverage
from stook_fields.mapping import Shape
from stook_index.values import Document, Stored
from stook_records import EventError, Loss, Record, Run
from stook_records.limits import excess
from stook_rules.errors import RecordError
from stook_rules.field_mappings import fields_of
from stook_rules.transforms import apply_transform
from stook_rules.xml.formats import format_of
from stook_rules.xml.parsing import XmlError, parse
from stook_rules.xslt.stylesheet import Output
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
    results = each(partial(_documents, folder, batch.run), cache.changed)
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


def _documents(folder: Path, run: Run, records: Sequence[Record]) -> list[Document | Loss]:
    outputs: list[dict[str, Output]] = [{} for _ in records]
    for prefix, path in run.rules.formats.items():
        lacking = [n for n, record in enumerate(records) if _own_prefix(record) != prefix]
        made = apply_transform(folder, path, [records[n] for n in lacking], run.rules.parameters)
        for number, output in zip(lacking, made, strict=True):
            outputs[number][prefix] = output
    return [_document(folder, run, *each) for each in zip(records, outputs, strict=True)]


def _own_prefix(record: Record) -> str | None:
    own = record.publication and record.publication.format
    return own.prefix if own else None


def _document(
    folder: Path, run: Run, record: Record, outputs: Mapping[str, Output]
) -> Document | Loss:
    if record.publication is None:
        raise EventError(f'The record "{record.id}" has not been through the transformer.')
    extras, formats = {}, []
    for prefix, output in outputs.items():
        if isinstance(output, RecordError):
            return _failed(record, prefix, output.reason)
        if output and (reason := excess("", output)):
            return _failed(record, prefix, reason)
        try:
            if output and (made := format_of(parse(output), prefix)):
                extras[prefix] = output
                formats.append(replace(made, prefix=prefix))
        except XmlError as error:
            return _failed(record, prefix, f"The output is not well-formed: {error}")
    if isinstance(fields := fields_of(folder, run.rules, record), Loss):
        return fields
    # A source's own set goes by the name of its organization.
    own = run.original_name
    named = {own: run.organization} if run.publishing.set == own else {}
    publication = record.publication
    publication = replace(
        publication,
        id=run.identifier_prefix + publication.id,
        set_names=named | publication.set_names,
        extras=tuple(formats),
    )
    stored = Stored(record.id, publication, record.xml, extras, fields)
    return Document.of(stored, run.source, run.organization)


def _failed(record: Record, prefix: str, reason: str) -> Loss:
    return Loss(record.id, "failed", "index", "format-error", f"As {prefix}: {reason}")
