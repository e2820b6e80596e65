"""The transformer's work in a worker process: a batch through the transform."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from stook_records import Loss, Record
from stook_rules.steps.transform import transform
from stook_runtime.pipeline.encoded_batch import Parcel
from stook_runtime.pipeline.result_block import Box
from stook_runtime.pipeline.result_cache import Reuse
from stook_runtime.process.workers import Crash, Mapper


def map_batch(
    folder: Path, parcel: Parcel, earlier: Sequence[Box], each: Mapper
) -> tuple[Parcel, Box | None]:
    """The batch one stage on, and its outputs."""
    batch = parcel.open()
    reuse = Reuse[Record | Loss](Record | Loss, batch, earlier)
    results, outputs = reuse.complete(partial(transform, folder, batch.run), each)
    mapped = batch.after(
        result.loss(record.id, "transform") if isinstance(result, Crash) else result
        for record, result in zip(batch.records, results, strict=True)
    )
    return Parcel.of(mapped), outputs
