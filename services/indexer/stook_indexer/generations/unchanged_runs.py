"""Ends a run in which nothing changed, by reusing an earlier run's generation."""

from dataclasses import replace

from sqlalchemy import exists, select, update

from stook_index.values import Generation
from stook_indexer.environments.moves import Moves
from stook_indexer.environments.pointers import Environments, point
from stook_indexer.generations.seal import is_newest
from stook_indexer.tables import AutoPromotion, generations, losses
from stook_records import End, RepeatRefused, Run, RunDone, Topic
from stook_records.records import WORKER_LOST
from stook_runtime.pipeline.unchanged_runs import UnchangedRuns
from stook_runtime.service import Context


class UnchangedRunHandler:
    def __init__(
        self, context: Context, environments: Environments, moves: Moves, repeats: UnchangedRuns
    ) -> None:
        self._database = context.database
        self._bus = context.bus
        self._environments = environments
        self._moves = moves
        self._repeats = repeats

    def is_settled(self, run: Run) -> bool:
        return self._repeats.original(run.id) != run.id

    def settle(self, run: Run, same_as: str) -> None:
        with self._database.lock(f"source.{run.source}"):
            if not self.is_settled(run):
                if not self._can_stand_for(run, same_as):
                    self._bus.publish(Topic.RUNS, RepeatRefused(run.id))
                    return
                self._publish(run, same_as)
        self._environments.align("dev")
        is_due = run.auto_promote and not run.trial
        promotion = self._moves.promote_if_due(replace(run, id=same_as)) if is_due else None
        with self._database.read() as connection:
            counts = connection.scalar(select(generations.c.counts).filter_by(run=same_as))
        self._bus.publish(Topic.INDEXED, End(run, 0))
        self._bus.publish(Topic.RUNS, RunDone(run.id, counts, promotion, same_as))

    def _can_stand_for(self, run: Run, same_as: str) -> bool:
        """It cannot if the run was stopped or has sent batches, or if a record crashed a worker."""
        has_own = exists().where(generations.c.run == run.id)
        had_crashes = exists().where(losses.c.run == same_as, losses.c.cause == WORKER_LOST)
        with self._database.read() as connection:
            if connection.scalar(select(has_own | had_crashes)):
                return False
        return not self._environments.lost([Generation(run.source, same_as)])

    def _publish(self, run: Run, same_as: str) -> None:
        """`dev` may have been rolled back since, or have had the source withdrawn."""
        held = self._environments.holdings("dev").get(run.source)
        with self._database.write() as connection:
            self._repeats.note(connection, run)
            if run.trial or not is_newest(connection, run):
                return
            if not held or held.run != same_as:
                point(connection, "dev", run.source, same_as, back=False)
            if run.auto_promote:
                due = update(generations).filter_by(run=same_as).values(promotion=AutoPromotion.DUE)
                connection.execute(due)
