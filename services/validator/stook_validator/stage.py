"""Taking a batch through a gate, and keeping what was found."""

from functools import partial

from sqlalchemy import bindparam, select

from stook_rules.steps.gates import Gate
from stook_runtime.database import upsert
from stook_runtime.pipeline.encoded_batch import Parcel
from stook_runtime.pipeline.result_store import Shelf
from stook_runtime.service import Context
from stook_validator import tables
from stook_validator.worker import gate_batch

_STORED = select(tables.batches.c.records).filter_by(
    run=bindparam("run"), gate=bindparam("gate"), sequence=bindparam("sequence")
)


class Checking:
    def __init__(self, context: Context, gate: Gate) -> None:
        self._context = context
        self._gate = gate
        self._inspections = Shelf(context.database, tables.inspections, gate=gate.name)
        self._documents = Shelf(context.database, tables.documents, gate=gate.name)

    def check(self, parcel: Parcel) -> Parcel:
        context, gate, run = self._context, self._gate, parcel.run
        folder = context.bundles.folder(run.rules.bundle)
        earlier = self._inspections.earlier(run.earlier, parcel)
        gated = context.workers.carry(partial(gate_batch, folder, gate, parcel, earlier), run.id)
        key = {"run": run.id, "gate": gate.name, "sequence": parcel.sequence}
        with context.database.write() as connection:
            self._inspections.put(connection, parcel, gated.inspections)
            self._documents.put(connection, parcel, gated.documents)
            # A batch is stored in one transaction, so only one that comes again has old rows.
            again = connection.scalar(_STORED, key) is not None
            for name, rows in gated.rows.items():
                table = tables.metadata.tables[name]
                if again:
                    connection.execute(table.delete().filter_by(**key))
                upsert(connection, table, [key | row for row in rows])
        return gated.parcel
