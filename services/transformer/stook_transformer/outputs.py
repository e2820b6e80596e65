"""Taking a batch through the transform, and keeping what came out."""

from functools import partial

from sqlalchemy import select

from stook_records import Batch, Loss, Record
from stook_records.errors import NotFoundError
from stook_rules.steps.mapping import transform
from stook_runtime.database import upsert
from stook_runtime.service import Context
from stook_runtime.workers import Crash
from stook_transformer.tables import outputs


class Outputs:
    def __init__(self, context: Context) -> None:
        self._context = context

    def make(self, batch: Batch) -> Batch:
        work = partial(transform, self._context.bundles.folder(batch.run.rules.bundle), batch.run)
        results = self._context.workers.map(work, batch.records, batch.run.id)
        transformed = batch.after(
            Loss(record.id, "failed", "transform", "stylesheet-error", result.reason)
            if isinstance(result, Crash)
            else result
            for record, result in zip(batch.records, results, strict=True)
        )
        rows = [{"run": batch.run.id, "id": r.id, "xml": r.xml} for r in transformed.records]
        with self._context.database.write() as connection:
            upsert(connection, outputs, rows)
        return transformed

    def get(self, run: str, record: str) -> Record:
        with self._context.database.read() as connection:
            xml = connection.scalar(select(outputs.c.xml).filter_by(run=run, id=record))
        if xml is None:
            raise NotFoundError(f'The run {run} has no output for a record "{record}".')
        return Record(record, xml)
