"""Turns a batch's records into a segment of the index, in a worker process."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from stook_fields.coverage import Coverage
from stook_fields.mapping import shape_of
from stook_index.values import Provenance, Segment, Stored
from stook_records import EventError, ExtraFormats, Loss, Publication, Record, Run
from stook_rules.field_mappings import fields_of
from stook_rules.steps.extra_formats import make_extra_formats
from stook_rules.xml.parse_cache import ParseCache
from stook_runtime.pipeline.batch_cache import open_batch
from stook_runtime.pipeline.encoded_batch import EncodedBatch
from stook_runtime.process.workers import Crash, SafeMap


@dataclass(frozen=True)
class Prepared:
    segment: Segment
    indexed: EncodedBatch
    losses: tuple[Loss, ...]
    fields: Coverage


def prepare_batch(
    folder: Path,
    segment_of: Callable[[Sequence[Stored], Provenance], Segment],
    encoded: EncodedBatch,
    each: SafeMap,
) -> Prepared:
    opened = open_batch(encoded)
    batch, run = opened.batch, encoded.run
    items = [(record, batch.extras.get(record.id)) for record in batch.records]
    results = each(partial(_all_stored, folder, run, opened.parse), items)
    stored = [result for result in results if isinstance(result, Stored)]
    indexed = batch.after(map(_outcome, batch.records, results))
    return Prepared(
        segment_of(stored, Provenance(run.source, run.organization)),
        EncodedBatch.of(indexed.without_xml()),
        indexed.losses,
        Coverage.of(shape_of(record.fields) for record in stored),
    )


def _outcome(record: Record, result: Stored | Loss | Crash) -> Record | Loss:
    if isinstance(result, Crash):
        return result.loss(record.id, "index")
    return result if isinstance(result, Loss) else record


def _all_stored(
    folder: Path, run: Run, parse: ParseCache, items: Sequence[tuple[Record, ExtraFormats | None]]
) -> list[Stored | Loss]:
    # The transformer makes the extra formats. They are missing only from a batch that 0.1.0 left
    # on a topic, and for a record that is too large to travel with them.
    missing = [record for record, extras in items if extras is None]
    made = iter(make_extra_formats(folder, run, missing) if missing else ())
    return [_stored(folder, run, parse, record, extras or next(made)) for record, extras in items]


def _stored(
    folder: Path, run: Run, parse: ParseCache, record: Record, extras: ExtraFormats
) -> Stored | Loss:
    if (given := record.publication) is None:
        raise EventError(f'The record "{record.id}" has not been through the transformer.')
    if extras.failure:
        return extras.failure
    if isinstance(fields := fields_of(folder, run.rules, record, parse), Loss):
        return fields
    # A source's own set goes by the name of its organization.
    own = run.original_name
    names = ({own: run.organization} if run.publishing.set == own else {}) | given.set_names
    identifier = run.identifier_prefix + given.id
    publication = Publication(identifier, given.sets, given.format, names, extras.formats)
    return Stored(record.id, publication, record.xml, extras.documents, fields)
