"""Transforms a batch and makes its extra formats, in a worker process."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from stook_records import ExtraFormats, Loss, Record
from stook_rules.steps.extra_formats import make_extra_formats
from stook_rules.steps.transform import NotedRecord, PartlyTransformed, Transformed, transform
from stook_runtime.pipeline.batch_cache import open_batch
from stook_runtime.pipeline.encoded_batch import EncodedBatch
from stook_runtime.pipeline.extra_formats import with_extra_formats
from stook_runtime.pipeline.result_block import ResultBlock
from stook_runtime.pipeline.result_cache import ResultCache
from stook_runtime.process.workers import Crash, SafeMap
from stook_transformer.note_counts import NoteCount, count_notes


@dataclass(frozen=True)
class TransformedBatch:
    """The batch for the next topic, and the results to store."""

    encoded: EncodedBatch
    outputs: ResultBlock | None
    formats: ResultBlock | None
    notes: list[NoteCount]


def transform_batch(
    folder: Path,
    encoded: EncodedBatch,
    earlier_outputs: Sequence[ResultBlock],
    earlier_formats: Sequence[ResultBlock],
    each: SafeMap,
) -> TransformedBatch:
    opened = open_batch(encoded)
    batch, run = opened.batch, encoded.run
    cache = ResultCache[Transformed](Transformed, batch, earlier_outputs)
    results, outputs = cache.complete(partial(transform, folder, run, cache=opened.parsed), each)
    batch = batch.after(map(_outcome, batch.records, results))
    formats = None
    if run.rules.formats:
        formats_cache = ResultCache[ExtraFormats](ExtraFormats, batch, earlier_formats)
        extras, formats = formats_cache.complete(partial(make_extra_formats, folder, run), each)
        batch = with_extra_formats(batch, batch.records, extras)
    return TransformedBatch(opened.pass_on(batch), outputs, formats, count_notes(results))


def _outcome(record: Record, result: Transformed | Crash) -> Record | Loss:
    if isinstance(result, Crash):
        return result.loss(record.id, "transform")
    if isinstance(result, NotedRecord):
        return result.record
    return result.loss if isinstance(result, PartlyTransformed) else result
