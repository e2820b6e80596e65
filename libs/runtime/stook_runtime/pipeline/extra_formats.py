"""Adds records' extra formats to their batch, as far as an event has room for them."""

from collections.abc import Sequence
from dataclasses import replace

from stook_records import Batch, ExtraFormats, Record
from stook_records.limits import excess
from stook_runtime.process.workers import Crash


def with_extra_formats(
    batch: Batch, records: Sequence[Record], results: Sequence[ExtraFormats | Crash]
) -> Batch:
    """`results` replace whatever the batch had for `records`.

    A record and its formats together must be within a record's size limit, or the event might be
    too large to send. The formats of a larger record are left for the indexer to make.
    """
    extras = dict(batch.extras)
    for record, result in zip(records, results, strict=True):
        if isinstance(result, Crash):
            extras[record.id] = ExtraFormats(failure=result.loss(record.id, "index"))
        elif excess("", "".join([record.xml, *result.documents.values()])):
            extras.pop(record.id, None)
        else:
            extras[record.id] = result
    return replace(batch, extras=extras)
