"""Runs a stage of the pipeline: takes batches from one topic, and sends them to the next."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from sqlalchemy import Column, MetaData, Table, bindparam, delete, insert, literal, select

from stook_records import End, Event, Run, RunExpired, RunStopped, Topic
from stook_runtime.database import upsert
from stook_runtime.database.columns import Key
from stook_runtime.pipeline.encoded_batch import EncodedBatch
from stook_runtime.pipeline.unchanged_runs import UnchangedRuns, unchanged_runs_table
from stook_runtime.service import Context, Subscription, publish_batch


@dataclass(frozen=True, slots=True)
class StageTables:
    """The tables of a service that is a stage.

    `results` has, for each table of results, the column that holds the run's id. A run's rows are
    deleted with its generation, except those in the `lasting` tables.
    """

    results: Sequence[Column[str]]
    lasting: Collection[Table]
    stopped: Table
    unchanged: Table


def stage_tables(
    metadata: MetaData, results: Sequence[Column[str]], lasting: Collection[Table] = ()
) -> StageTables:
    stopped = Table("stopped", metadata, Column("run", Key, primary_key=True))
    return StageTables(results, lasting, stopped, unchanged_runs_table(metadata))


class PipelineStage:
    def __init__(self, context: Context, tables: StageTables) -> None:
        self._context = context
        self._database = context.database
        self._tables = tables
        self._stopped = select(tables.stopped.c.run).filter_by(run=bindparam("run"))
        self.unchanged_runs = UnchangedRuns(context.database, tables.unchanged)

    def subscribe(
        self,
        source: Topic,
        target: Topic,
        process: Callable[[EncodedBatch], EncodedBatch],
        **keys: str,
    ) -> Subscription:
        """Carry a run's batches and end marker from one topic to the next, unless it is stopped.

        `keys` pick the stage's rows, where stages share tables.
        """

        def handle(event: EncodedBatch | End) -> None:
            if self._is_stopped(event.run):
                return
            if isinstance(event, EncodedBatch):
                processed = process(event)
                if processed.counts == event.counts:  # Every service reads each piece of news.
                    self._context.bus.send(target, processed.key, processed.data, processed.headers)
                else:
                    publish_batch(self._context.bus, target, processed)
            else:
                self._conclude(event.run, target, keys)
                self._context.bus.publish(target, event)

        return Subscription(source, handle, threads=self._context.workers.count)

    def handle_event(self, event: Event) -> None:
        """Note a run that is stopped, and delete a run's rows when its generation is dropped."""
        if isinstance(event, RunStopped):
            with self._database.write() as connection:
                upsert(connection, self._tables.stopped, [{"run": event.run}])
        elif isinstance(event, RunExpired):
            with self._database.write() as connection:
                for column in self._tables.results:
                    if event.deleted or column.table not in self._tables.lasting:
                        connection.execute(delete(column.table).where(column == event.run))

    def _is_stopped(self, run: Run) -> bool:
        with self._database.read() as connection:
            return connection.scalar(self._stopped, {"run": run.id}) is not None

    def _conclude(self, run: Run, target: Topic, keys: dict[str, str]) -> None:
        """A replay that skips the stage gets the rows of the run that it takes a shortcut after."""
        with self._database.write() as connection:
            self.unchanged_runs.note(connection, run)
            if not (run.shortcut and run.shortcut.skips(target)):
                return
            for column in self._tables.results:
                table = column.table
                columns = [literal(run.id) if each is column else each for each in table.c]
                rows = select(*columns).select_from(table).filter_by(**keys)
                rows = rows.where(column == run.shortcut.after)
                connection.execute(delete(table).filter_by(**keys).where(column == run.id))
                connection.execute(insert(table).from_select(table.c.keys(), rows))
