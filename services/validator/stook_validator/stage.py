"""Sends each batch to a worker to be checked at a gate, and stores the results."""

from collections.abc import Sequence
from functools import cache, partial
from typing import NamedTuple

from sqlalchemy import Connection, Delete, Table, bindparam

from stook_rules.steps.gates import Gate
from stook_runtime.database import upsert
from stook_runtime.database.bulk import insert_many
from stook_runtime.pipeline.encoded_batch import EncodedBatch
from stook_runtime.pipeline.result_store import ResultStore
from stook_runtime.service import Context
from stook_validator import tables
from stook_validator.rows import GateRows
from stook_validator.worker import check_batch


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
            partial(check_batch, folder, gate, encoded, earlier), run.id, encoded.key
        )
        key = {"run": run.id, "gate": gate.name, "sequence": encoded.sequence}
        with context.database.write() as connection:
            self._inspections.put(connection, encoded, checked.inspections)
            self._documents.put(connection, encoded, checked.documents)
            _store_rows(connection, key, checked.rows)
        return checked.encoded


def _store_rows(connection: Connection, key: dict[str, object], rows: GateRows) -> None:
    # This row comes first, so that two replicas with the same batch take turns.
    upsert(connection, tables.batches, [key | {"records": rows.records}])
    by_table: dict[Table, Sequence[NamedTuple]] = {
        tables.losses: rows.losses,
        tables.findings: rows.findings,
        tables.tallies: rows.rule_counts,
        tables.repairs: rows.fixes,
        tables.fields: rows.fields,
    }
    for table, own in by_table.items():
        connection.execute(_deletion(table), key)  # The batch may have come before.
        if own:
            values = [(*key.values(), *row) for row in own]
            insert_many(connection, table, [*key, *own[0]._fields], values)


@cache
def _deletion(table: Table) -> Delete:
    return table.delete().filter_by(**{e: bindparam(e) for e in ("run", "gate", "sequence")})
