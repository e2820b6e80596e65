"""The transformer's work in a worker process: a batch through the transform."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from stook_records import Loss, Record
from stook_rules.steps.transform import transform
from stook_runtime.pipeline.encoded_batch import EncodedBatch
from stook_runtime.pipeline.result_block import ResultBlock
from stook_runtime.pipeline.result_cache import ResultCache
from stook_runtime.process.workers import Crash, SafeMap


def transform_batch(
    folder: Path, encoded: EncodedBatch, earlier: Sequence[ResultBlock], each: SafeMap
) -> tuple[EncodedBatch, ResultBlock | None]:
    """The batch one stage on, and its outputs."""
    batch = encoded.open()
    cache = ResultCache[Record | Loss](Record | Loss, batch, earlier)
    results, outputs = cache.complete(partial(transform, folder, batch.run), each)
    mapped = batch.after(
        result.loss(record.id, "transform") if isinstance(result, Crash) else result
        for record, result in zip(batch.records, results, strict=True)
    )
    return EncodedBatch.of(mapped), outputs
