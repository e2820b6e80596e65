"""Taking a batch through the transform, and keeping what came out."""

from functools import partial

from stook_records import Loss, Record
from stook_records.errors import NotFoundError
from stook_runtime.pipeline.encoded_batch import EncodedBatch
from stook_runtime.pipeline.result_cache import results_in
from stook_runtime.pipeline.result_store import ResultStore
from stook_runtime.service import Context
from stook_transformer.tables import outputs
from stook_transformer.worker import transform_batch


class TransformStage:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._store = ResultStore(context.database, outputs)

    def make(self, encoded: EncodedBatch) -> EncodedBatch:
        context, run = self._context, encoded.run
        folder = context.bundles.folder(run.rules.bundle)
        task = partial(transform_batch, folder, encoded, self._store.earlier(run.earlier, encoded))
        mapped, block = context.workers.run_task(task, run.id)
        with context.database.write() as connection:
            self._store.put(connection, encoded, block)
        return mapped

    def get(self, run: str, record: str) -> Record:
        for output in results_in(Record | Loss, self._store.get(run, [record]).values()):
            if isinstance(output, Record):
                return Record(record, output.xml)
        raise NotFoundError(f'The run {run} has no output for a record "{record}".')
