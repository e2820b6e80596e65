"""Taking a batch through a gate, and keeping what was found."""

from functools import partial

from sqlalchemy import bindparam, select

from stook_rules.steps.gates import Gate
from stook_runtime.database import upsert
from stook_runtime.pipeline.encoded_batch import EncodedBatch
from stook_runtime.pipeline.result_store import ResultStore
from stook_runtime.service import Context
from stook_validator import tables
from stook_validator.worker import check_batch

_STORED = select(tables.batches.c.records).filter_by(
    run=bindparam("run"), gate=bindparam("gate"), sequence=bindparam("sequence")
)


class GateStage:
    def __init__(self, context: Context, gate: Gate) -> None:
        self._context = context
        self._gate = gate
        self._inspections = ResultStore(context.database, tables.inspections, gate=gate.name)
        self._documents = ResultStore(context.database, tables.documents, gate=gate.name)

    def check(self, encoded: EncodedBatch) -> EncodedBatch:
        context, gate, run = self._context, self._gate, encoded.run
        folder = context.bundles.folder(run.rules.bundle)
        earlier = self._inspections.earlier(run.earlier, encoded)
        checked = context.workers.run_task(
            partial(check_batch, folder, gate, encoded, earlier), run.id
        )
        key = {"run": run.id, "gate": gate.name, "sequence": encoded.sequence}
        with context.database.write() as connection:
            self._inspections.put(connection, encoded, checked.inspections)
            self._documents.put(connection, encoded, checked.documents)
            # A batch is stored in one transaction, so only one that comes again has old rows.
            again = connection.scalar(_STORED, key) is not None
            for name, rows in checked.rows.items():
                table = tables.metadata.tables[name]
                if again:
                    connection.execute(table.delete().filter_by(**key))
                upsert(connection, table, [key | row for row in rows])
        return checked.encoded
