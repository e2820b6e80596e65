"""Sends each batch to a worker to be transformed, and stores the results."""

from collections.abc import Iterable
from functools import partial

from stook_records import Record
from stook_records.errors import NotFoundError
from stook_rules.steps.transform import NotedRecord, PartlyTransformed, Transformed
from stook_runtime.pipeline.encoded_batch import EncodedBatch
from stook_runtime.pipeline.result_cache import results_in
from stook_runtime.pipeline.result_store import ResultStore
from stook_runtime.service import Context
from stook_transformer.crosswalk_notes import store_notes
from stook_transformer.tables import formats, outputs
from stook_transformer.worker import transform_batch


class TransformStage:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._outputs = ResultStore(context.database, outputs)
        self._formats = ResultStore(context.database, formats)

    def transform(self, encoded: EncodedBatch) -> EncodedBatch:
        context, run = self._context, encoded.run
        folder = context.bundles.folder(run.rules.bundle)
        earlier_outputs = self._outputs.earlier(run.earlier, encoded)
        earlier_formats = self._formats.earlier(run.earlier, encoded) if run.rules.formats else []
        task = partial(transform_batch, folder, encoded, earlier_outputs, earlier_formats)
        transformed = context.workers.run_task(task, run.id, encoded.key)
        with context.database.write() as connection:
            self._outputs.put(connection, encoded, transformed.outputs)
            if run.rules.formats:
                self._formats.put(connection, encoded, transformed.formats)
            if transformed.notes:
                store_notes(connection, encoded, transformed.notes)
        return transformed.encoded

    def output(self, run: str, record: str) -> Record:
        for result in self._results(run, [record]):
            if isinstance(result, Record):
                return Record(record, result.xml)
        raise NotFoundError(f'The run {run} has no output for a record "{record}".')

    def last_outputs(self, run: str, records: Iterable[str]) -> list[Record]:
        """Gives each record as the last transform that succeeded on it left it, if any did."""
        found = []
        for result in self._results(run, records):
            if isinstance(result, Record):
                found.append(Record(result.id, result.xml))
            elif isinstance(result, PartlyTransformed):
                found.append(Record(result.loss.id, result.reached))
        return found

    def _results(self, run: str, records: Iterable[str]) -> list[Transformed]:
        results = results_in(Transformed, self._outputs.get(run, records).values())
        return [each.record if isinstance(each, NotedRecord) else each for each in results]
