"""Turns a batch's records into a segment of the index, in a worker process."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple

from stook_fields.coverage import Coverage
from stook_index.values import Entry, Provenance, Segment, Stored
from stook_records import EventError, ExtraFormats, Loss, Publication, Record, Run
from stook_rules.field_mappings import fields_of
from stook_rules.steps.extra_formats import make_extra_formats
from stook_rules.xml.parse_cache import ParseCache
from stook_runtime.pipeline.batch_cache import open_batch
from stook_runtime.pipeline.encoded_batch import EncodedBatch
from stook_runtime.process.workers import Crash, SafeMap


@dataclass(frozen=True)
class Prepared:
    """`kept` has the ids of the records that the generation has inherited unchanged.

    `segment` has the others, and `fields` is their coverage.
    """

    segment: Segment
    kept: list[str]
    indexed: EncodedBatch
    losses: tuple[Loss, ...]
    fields: Coverage


def prepare_batch(
    folder: Path,
    segment_of: Callable[[Sequence[Stored], Provenance], Segment],
    encoded: EncodedBatch,
    inherited: Sequence[Entry],
    each: SafeMap,
) -> Prepared:
    opened = open_batch(encoded)
    batch, run = opened.batch, encoded.run
    entries = {entry.harvested_id: entry for entry in inherited}
    items = [_Item(r, batch.extras.get(r.id), entries.get(r.id)) for r in batch.records]
    results = each(partial(_all_stored, folder, run, opened.parsed), items)
    stored = [result for result in results if isinstance(result, Stored)]
    indexed = batch.after(map(_outcome, batch.records, results))
    return Prepared(
        segment_of(stored, Provenance(run.source, run.organization)),
        [result.harvested_id for result in results if isinstance(result, Entry)],
        EncodedBatch.of(indexed.without_xml()),
        indexed.losses,
        Coverage.of(record.fields for record in stored),
    )


class _Item(NamedTuple):
    record: Record
    extras: ExtraFormats | None
    inherited: Entry | None


_Result = Stored | Entry | Loss  # An entry stands for a record that is kept.


def _outcome(record: Record, result: _Result | Crash) -> Record | Loss:
    if isinstance(result, Crash):
        return result.loss(record.id, "index")
    return result if isinstance(result, Loss) else record


def _all_stored(folder: Path, run: Run, cache: ParseCache, items: Sequence[_Item]) -> list[_Result]:
    # The transformer makes the extra formats. They are missing only from a batch that 0.1.0 left
    # on a topic, and for a record that is too large to travel with them.
    missing = [each.record for each in items if each.extras is None]
    made = iter(make_extra_formats(folder, run, missing) if missing else ())
    return [_stored(folder, run, cache, each, each.extras or next(made)) for each in items]


def _stored(
    folder: Path, run: Run, cache: ParseCache, item: _Item, extras: ExtraFormats
) -> _Result:
    record, _, inherited = item
    if (given := record.publication) is None:
        raise EventError(f'The record "{record.id}" has not been through the transformer.')
    if extras.failure:
        return extras.failure
    # A source's own set goes by the name of its organization.
    own = run.original_name
    names = ({own: run.organization} if run.publishing.set == own else {}) | given.set_names
    identifier = run.identifier_prefix + given.id
    publication = Publication(identifier, given.sets, given.format, names, extras.formats)
    if inherited and inherited == Entry.of(record.id, publication, record.xml, extras.documents):
        return inherited
    if isinstance(fields := fields_of(folder, run.rules, record, cache), Loss):
        return fields
    return Stored(record.id, publication, record.xml, extras.documents, fields)
