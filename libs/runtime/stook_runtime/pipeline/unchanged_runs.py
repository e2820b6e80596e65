"""Remembers which earlier run has the results of a run in which nothing changed."""

from sqlalchemy import Column, Connection, MetaData, Table, delete, select

from stook_records import Run
from stook_runtime.database import Database, upsert
from stook_runtime.database.columns import Key
from stook_runtime.http.parameters import RunId


def unchanged_runs_table(metadata: MetaData) -> Table:
    return Table(
        "repeats",
        metadata,
        Column("run", Key, primary_key=True),
        Column("same_as", Key, nullable=False),
    )


class UnchangedRuns:
    def __init__(self, database: Database, table: Table) -> None:
        self._database = database
        self._table = table

    def note(self, connection: Connection, run: Run) -> None:
        """A run that the indexer refuses as a repeat comes again, as a run like any other."""
        if run.same_as:
            upsert(connection, self._table, [{"run": run.id, "same_as": run.same_as}])
        else:
            connection.execute(delete(self._table).filter_by(run=run.id))

    def original(self, run: RunId) -> str:
        """The run that has a run's results. Routes depend on this, in place of a `RunId`."""
        with self._database.read() as connection:
            return connection.scalar(select(self._table.c.same_as).filter_by(run=run)) or run
