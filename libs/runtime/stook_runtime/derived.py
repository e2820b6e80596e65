"""Tables of what a service derives from a run's records, each with a `run` column."""

from collections.abc import Sequence

from sqlalchemy import Column, MetaData, Table, delete, insert, literal, select

from stook_records import Event, Run, RunExpired, RunStopped, Topic
from stook_runtime.database import Database, upsert
from stook_runtime.database.columns import Key
from stook_runtime.service import Subscription


def run_tables(metadata: MetaData, stopped: Table) -> list[Table]:
    return [each for each in metadata.tables.values() if "run" in each.c and each is not stopped]


def inherit(database: Database, tables: Sequence[Table], run: Run, **only: str) -> None:
    """Give a replay the rows of the run that it takes a shortcut after."""
    if run.shortcut is None:
        return
    with database.write() as connection:
        for table in tables:
            columns = [literal(run.id) if each.name == "run" else each for each in table.c]
            earlier = select(*columns).select_from(table).filter_by(run=run.shortcut.after, **only)
            connection.execute(delete(table).filter_by(run=run.id, **only))
            connection.execute(insert(table).from_select(table.c.keys(), earlier))


def stopped_table(metadata: MetaData) -> Table:
    return Table("stopped", metadata, Column("run", Key, primary_key=True))


def is_stopped(database: Database, stopped: Table, run: Run) -> bool:
    with database.read() as connection:
        return connection.scalar(select(stopped.c.run).filter_by(run=run.id)) is not None


def news_of_runs(database: Database, tables: Sequence[Table], stopped: Table) -> Subscription:
    """Note a run that is stopped, and delete a run's rows when its generation is dropped."""

    def handle(event: Event) -> None:
        if isinstance(event, RunStopped):
            with database.write() as connection:
                upsert(connection, stopped, [{"run": event.run}])
        elif isinstance(event, RunExpired):
            with database.write() as connection:
                for table in tables:
                    connection.execute(delete(table).filter_by(run=event.run))

    return Subscription(Topic.RUNS, handle)
