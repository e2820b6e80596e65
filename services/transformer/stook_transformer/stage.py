"""Taking a batch through the transform, and keeping what came out."""

from functools import partial

from stook_records import Loss, Record
from stook_records.errors import NotFoundError
from stook_runtime.pipeline.encoded_batch import Parcel
from stook_runtime.pipeline.result_cache import results_in
from stook_runtime.pipeline.result_store import Shelf
from stook_runtime.service import Context
from stook_transformer.tables import outputs
from stook_transformer.worker import map_batch


class Outputs:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._shelf = Shelf(context.database, outputs)

    def make(self, parcel: Parcel) -> Parcel:
        context, run = self._context, parcel.run
        folder = context.bundles.folder(run.rules.bundle)
        task = partial(map_batch, folder, parcel, self._shelf.earlier(run.earlier, parcel))
        mapped, box = context.workers.carry(task, run.id)
        with context.database.write() as connection:
            self._shelf.put(connection, parcel, box)
        return mapped

    def get(self, run: str, record: str) -> Record:
        for output in results_in(Record | Loss, self._shelf.get(run, [record]).values()):
            if isinstance(output, Record):
                return Record(record, output.xml)
        raise NotFoundError(f'The run {run} has no output for a record "{record}".')
