"""Taking a batch through the transform, and keeping what came out."""

from functools import partial

from stook_records import Batch, Loss, Record
from stook_records.errors import NotFoundError
from stook_rules.steps.mapping import transform
from stook_runtime.reuse import Results
from stook_runtime.service import Context
from stook_runtime.workers import Crash
from stook_transformer.tables import outputs


class Outputs:
    def __init__(self, context: Context) -> None:
        self._bundles = context.bundles
        self._results: Results[Record | Loss] = Results(context, outputs, Record | Loss)

    def make(self, batch: Batch) -> Batch:
        work = partial(transform, self._bundles.folder(batch.run.rules.bundle), batch.run)
        return batch.after(
            result.loss(record.id, "transform") if isinstance(result, Crash) else result
            for record, result in zip(batch.records, self._results.make(batch, work), strict=True)
        )

    def get(self, run: str, record: str) -> Record:
        if not isinstance(output := self._results.get(run, record), Record):
            raise NotFoundError(f'The run {run} has no output for a record "{record}".')
        return Record(record, output.xml)
