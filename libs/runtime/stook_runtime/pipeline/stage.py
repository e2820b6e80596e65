"""What a service derives from runs' records: tables that each have a `run` column."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

from sqlalchemy import Column, MetaData, Table, bindparam, delete, insert, literal, select

from stook_records import End, Event, Run, RunExpired, RunStopped, Topic
from stook_runtime.database import upsert
from stook_runtime.database.columns import Key
from stook_runtime.pipeline.encoded_batch import EncodedBatch
from stook_runtime.pipeline.unchanged_runs import UnchangedRuns, unchanged_runs_table
from stook_runtime.service import Context, Subscription, pass_on


@dataclass(frozen=True, slots=True)
class StageTables:
    """The tables of a service that is a stage. The `lasting` outlive a run's generation."""

    derived: list[Table]
    lasting: Collection[Table]
    stopped: Table
    repeats: Table


def stage_tables(metadata: MetaData, lasting: Collection[Table] = ()) -> StageTables:
    """For after the derived tables have been declared."""
    derived = [each for each in metadata.tables.values() if "run" in each.c]
    stopped = Table("stopped", metadata, Column("run", Key, primary_key=True))
    return StageTables(derived, lasting, stopped, unchanged_runs_table(metadata))


class PipelineStage:
    def __init__(self, context: Context, tables: StageTables) -> None:
        self._context = context
        self._database = context.database
        self._tables = tables
        self._stopped = select(tables.stopped.c.run).filter_by(run=bindparam("run"))
        self.repeats = UnchangedRuns(context.database, tables.repeats)

    def stage(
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
                    self._context.bus.send(target, processed.key, processed.data)
                else:
                    pass_on(self._context.bus, target, processed)
            else:
                self._conclude(event.run, target, keys)
                self._context.bus.publish(target, event)

        return Subscription(source, handle, threads=self._context.workers.count)

    def hear(self, event: Event) -> None:
        """Note a run that is stopped, and delete a run's rows when its generation is dropped."""
        if isinstance(event, RunStopped):
            with self._database.write() as connection:
                upsert(connection, self._tables.stopped, [{"run": event.run}])
        elif isinstance(event, RunExpired):
            with self._database.write() as connection:
                for table in self._tables.derived:
                    if event.deleted or table not in self._tables.lasting:
                        connection.execute(delete(table).filter_by(run=event.run))

    def _is_stopped(self, run: Run) -> bool:
        with self._database.read() as connection:
            return connection.scalar(self._stopped, {"run": run.id}) is not None

    def _conclude(self, run: Run, target: Topic, keys: dict[str, str]) -> None:
        """A replay that skips the stage gets the rows of the run that it takes a shortcut after."""
        with self._database.write() as connection:
            self.repeats.note(connection, run)
            if not (run.shortcut and run.shortcut.skips(target)):
                return
            for table in self._tables.derived:
                columns = [literal(run.id) if each.name == "run" else each for each in table.c]
                rows = select(*columns).select_from(table).filter_by(run=run.shortcut.after, **keys)
                connection.execute(delete(table).filter_by(run=run.id, **keys))
                connection.execute(insert(table).from_select(table.c.keys(), rows))
