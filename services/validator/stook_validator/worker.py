"""Takes a batch through a gate, in a worker process."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from pydantic_core import to_json

from stook_rules.steps.check import Inspection, inspect
from stook_rules.steps.extra_formats import make_extra_formats
from stook_rules.steps.gates import Gate
from stook_runtime.pipeline.batch_cache import open_batch
from stook_runtime.pipeline.encoded_batch import EncodedBatch
from stook_runtime.pipeline.extra_formats import with_extra_formats
from stook_runtime.pipeline.result_block import ResultBlock, pack_block
from stook_runtime.pipeline.result_cache import ResultCache
from stook_runtime.process.workers import Crash, SafeMap
from stook_validator.rows import GateRows


@dataclass(frozen=True)
class CheckedBatch:
    """The batch for the next topic, and the results to store."""

    encoded: EncodedBatch
    inspections: ResultBlock | None
    documents: ResultBlock | None
    rows: GateRows


def check_batch(
    folder: Path, gate: Gate, encoded: EncodedBatch, earlier: Sequence[ResultBlock], each: SafeMap
) -> CheckedBatch:
    opened = open_batch(encoded)
    batch = opened.batch
    cache = ResultCache[Inspection](Inspection, batch, earlier)
    work = partial(inspect, folder, gate, batch.run, cache=opened.parsed)
    results, inspections = cache.complete(work, each)
    inspected = [
        (r, Inspection(result.loss(r.id, gate.step)) if isinstance(result, Crash) else result)
        for r, result in zip(batch.records, results, strict=True)
    ]
    checked = batch.after(result.outcome(record) for record, result in inspected)
    if batch.run.rules.formats:  # The transformer made them from the record before it was fixed.
        fixed = [e.fixed for _, e in inspected if e.fixed and e.fixed.publication and not e.loss]
        remade = each(partial(make_extra_formats, folder, batch.run), fixed)
        checked = with_extra_formats(checked, fixed, remade)
    documents = {
        r.id: to_json((result.fixed or r).xml)
        for r, result in inspected
        if result.loss or result.findings or result.repairs
    }
    own_losses = [loss for loss in checked.losses if loss.step in (gate.name, gate.step)]
    rows = GateRows.of(inspected, own_losses)
    return CheckedBatch(opened.pass_on(checked), inspections, pack_block(documents), rows)
