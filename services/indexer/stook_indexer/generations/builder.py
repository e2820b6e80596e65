"""Builds a generation from a run's batches.

A batch may come in any order, to any replica, and more than once.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

from sqlalchemy import bindparam, delete, func, select, update

from stook_index import Index
from stook_index.values import Entry, Generation
from stook_indexer.environments.moves import Moves
from stook_indexer.environments.pointers import Environments
from stook_indexer.generations.documents import Prepared, prepare_batch
from stook_indexer.generations.retention import Retention
from stook_indexer.generations.reuse import create_generation, remove_copied_records
from stook_indexer.generations.seal import seal
from stook_indexer.generations.source_names import as_named_now
from stook_indexer.generations.state import GenerationState, read_state, write_state
from stook_indexer.generations.unchanged_runs import UnchangedRunHandler
from stook_indexer.losses import keep
from stook_indexer.tables import GenerationStatus, batches, generations
from stook_records import (
    End,
    Event,
    Run,
    RunDone,
    RunExpired,
    RunFailed,
    RunStopped,
    StopAsked,
    Topic,
)
from stook_records.errors import OutageError
from stook_runtime.database import upsert
from stook_runtime.pipeline.encoded_batch import EncodedBatch
from stook_runtime.service import Context, publish_batch

_ARRIVED = select(func.count()).where(batches.c.run == generations.c.run).scalar_subquery()
_IS_WHOLE = select(generations.c.batches == _ARRIVED).where(generations.c.run == bindparam("run"))


class GenerationBuilder:
    def __init__(
        self,
        context: Context,
        index: Index,
        environments: Environments,
        retention: Retention,
        moves: Moves,
        unchanged_runs: UnchangedRunHandler,
    ) -> None:
        self._context = context
        self._database = context.database
        self._index = index
        self._environments = environments
        self._retention = retention
        self._moves = moves
        self._unchanged_runs = unchanged_runs

    def receive(self, part: EncodedBatch | End) -> None:
        if not (run := as_named_now(self._database, part.run)):
            self._context.bus.publish(Topic.RUNS, RunExpired(part.run.id, deleted=True))
            return
        if run.same_as:
            self._unchanged_runs.settle(run, run.same_as)
        elif (state := self._build(replace(part, run=run))).status != GenerationStatus.BUILDING:
            self._announce(run, state)

    def _build(self, part: EncodedBatch | End) -> GenerationState:
        run = part.run
        prepared = self._prepare(part) if isinstance(part, EncodedBatch) else part
        # The lock keeps a batch that comes twice from changing a generation that is sealed.
        with self._locked(run):
            if (state := self._open(run)).status != GenerationStatus.BUILDING:
                return state
            if state.is_copy:
                remove_copied_records(self._database, self._index, _generation(run))
            if isinstance(prepared, End):
                self._update(run, batches=prepared.batches)
            else:
                self._add(prepared)
            if not self._is_whole(run):
                return state
            seal(self._database, self._index, self._environments, run)
            return self._open(run)

    def _prepare(self, encoded: EncodedBatch) -> Prepared:
        context, rules = self._context, encoded.run.rules
        folder = context.bundles.folder(rules.bundle) if rules.formats or rules.mapping else Path()
        inherited = self._inherited(encoded)
        task = partial(prepare_batch, folder, self._index.segment_of, encoded, inherited)
        return context.workers.run_task(task, encoded.run.id, encoded.key)

    def _inherited(self, encoded: EncodedBatch) -> list[Entry]:
        if (run := encoded.run).earlier and encoded.span:
            with self._locked(run):
                if self._open(run).status == GenerationStatus.BUILDING:
                    return self._index.inherited(_generation(run), *encoded.span)
        return []

    def _add(self, prepared: Prepared) -> None:
        indexed, run = prepared.indexed, prepared.indexed.run
        self._index.add(_generation(run), prepared.segment, prepared.kept)
        publish_batch(self._context.bus, Topic.INDEXED, indexed)
        row = {"run": run.id, "sequence": indexed.sequence, "counts": indexed.counts}
        with self._database.write() as connection:
            keep(connection, run.id, prepared.losses)
            upsert(connection, batches, [row | {"fields": prepared.fields}])

    @contextmanager
    def _locked(self, run: Run) -> Iterator[None]:
        with self._database.lock(f"source.{run.source}"):
            if as_named_now(self._database, run) != run:
                raise OutageError(f"{run.source} has just been renamed or deleted.")  # Try again.
            yield

    def handle_event(self, event: Event) -> None:
        """Stop a run when asked, unless its generation is sealed."""
        if not isinstance(event, StopAsked):
            return
        if not (run := as_named_now(self._database, event.run)):
            return
        with self._database.lock(f"source.{run.source}"):
            if self._unchanged_runs.is_settled(run):
                return
            with self._database.write() as connection:
                state = read_state(connection, run)
                if state and (
                    state.published
                    or state.status
                    not in (
                        GenerationStatus.NEW,
                        GenerationStatus.BUILDING,
                        GenerationStatus.STOPPED,
                    )
                ):
                    return
                write_state(connection, run, GenerationStatus.STOPPED, published=False)
            self._index.drop(_generation(run))
        self._context.bus.publish(Topic.RUNS, RunStopped(run.id))

    def _open(self, run: Run) -> GenerationState:
        """Gives a generation's state, after starting it afresh if it is new or was lost."""
        with self._database.read() as connection:
            state = read_state(connection, run)
        if state and state.status in (
            GenerationStatus.EMPTY,
            GenerationStatus.STOPPED,
            GenerationStatus.DROPPED,
        ):
            return state
        if (
            state
            and state.status != GenerationStatus.NEW
            and _generation(run) in self._index.generations()
        ):
            return state
        with self._database.write() as connection:
            write_state(connection, run, GenerationStatus.NEW, bool(state and state.published))
            connection.execute(delete(batches).filter_by(run=run.id))
        create_generation(self._database, self._index, run)
        self._update(run, status=GenerationStatus.BUILDING, base=None)
        return self._open(run)

    def _update(self, run: Run, **values: object) -> None:
        with self._database.write() as connection:
            connection.execute(update(generations).filter_by(run=run.id).values(**values))

    def _is_whole(self, run: Run) -> bool:
        with self._database.read() as connection:
            return bool(connection.scalar(_IS_WHOLE, {"run": run.id}))

    def _announce(self, run: Run, state: GenerationState) -> None:
        bus = self._context.bus
        if state.status == GenerationStatus.READY:
            self._environments.align("dev")
            promotion = self._moves.promote_if_due(run) if state.auto_promotes else None
            self._retention.apply()
            bus.publish(Topic.INDEXED, End(run, state.batches))
            bus.publish(Topic.RUNS, RunDone(run.id, state.counts, promotion))
        elif (
            state.status == GenerationStatus.DROPPED
        ):  # After a reset, other services have stored its rows again.
            bus.publish(Topic.RUNS, RunExpired(run.id))
        elif state.status == GenerationStatus.EMPTY:
            error = (
                f"Not one of the {state.counts.harvested:,} harvested records can be published, "
                "so the feed is unchanged."
            )
            bus.publish(Topic.RUNS, RunFailed(run.id, error, state.counts))


def _generation(run: Run) -> Generation:
    return Generation(run.source, run.id)
