"""Starts and stops runs and replays."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import datetime

from stook_client.models.harvester.runs import RunStatus
from stook_harvester.harvest.stored_harvest import require_stored_harvest, stored_harvest_of
from stook_harvester.hub import Hub
from stook_harvester.hub.lineage import Lineage
from stook_harvester.models.plan import Plan
from stook_harvester.runs.planner import check_files, prepare, prepare_as_harvested
from stook_harvester.runs.reuse import with_earlier, with_shortcut
from stook_harvester.runs.runner import Runner
from stook_harvester.runs.start_lock import starting
from stook_harvester.runs.store import Runs
from stook_records import RunStopped, StopAsked, Topic
from stook_records.errors import ConflictError, InvalidError, NotFoundError
from stook_runtime.service import Context


class RunStarter:
    def __init__(self, context: Context, hub: Hub, runs: Runs, runner: Runner) -> None:
        self._context = context
        self._hub = hub
        self._runs = runs
        self._runner = runner

    def run(
        self, name: str, full: bool = False, limit: int | None = None, due: datetime | None = None
    ) -> RunStatus:
        return self.start(self.plan(name, Lineage(self._hub), full, limit), due)

    def plan(self, name: str, lineage: Lineage, full: bool, limit: int | None) -> Plan:
        """Pin a source's rules, for a run that waits for its inputs' runs under way."""
        source = self._hub.source(name)
        check_files(source, self._hub.folder)
        if problem := lineage.problem(name):
            raise InvalidError(problem)
        after = tuple(sorted(self._runs.under_way(lineage.inputs(name))))
        plan = replace(prepare(source, self._hub, self._context), full=full, after=after)
        plan = with_earlier(plan, self._runs.last_done(name))
        if limit:
            trial = replace(plan.run, trial=True, analysis=False, earlier=None)
            return replace(plan, run=trial, limit=limit)
        return plan

    def run_id_for(self, plan: Plan) -> str | None:
        """The run that `start` would give now, or None if the source is busy with another."""
        source = plan.run.source
        other = self._runs.unsent(source)
        if other and not other.harvest:
            if other.plan.does_the_same_as(plan):
                return other.plan.run.id
            if _replaces(plan, other.plan):
                return plan.run.id
        return None if self._runs.is_running(source) else plan.run.id

    def start(self, plan: Plan, due: datetime | None = None) -> RunStatus:
        """Start a run, or join an equal one. Raises `ConflictError` if the source is busy."""
        with self._starting(plan.run.source):
            other = self._runs.unsent(plan.run.source)
            if other and _replaces(plan, other.plan):
                self._stop_harvesting(
                    other.plan, "A run with new [harvest] settings took its place."
                )
            return self._start(self._runs.open(plan, due=due))

    @contextmanager
    def _starting(self, name: str) -> Iterator[None]:
        with starting(self._context.database, name):
            self._hub.source(name)  # It may have been renamed or deleted since it was planned.
            yield

    def replay(self, name: str, topic: Topic) -> RunStatus:
        plan = replace(prepare(self._hub.source(name), self._hub, self._context), replay_from=topic)
        # A run that slipped in between could replace the harvest that is chosen here.
        with self._starting(name):
            self._runs.refuse_if_running(name)
            stored = stored_harvest_of(self._context.database, name)
            if stored is None:
                raise InvalidError(f"{name} has no harvest to replay. First: stook run {name}")
            plan = with_shortcut(plan, topic, self._runs.completed_runs_of(stored.id, name))
            run = self._runs.open(plan, stored)
        if stored.scope != plan.harvest.scope:
            stale = f"[harvest] has changed since this harvest. To apply that: stook run {name}"
            self._runs.warn(run, 1, stale)
        return self._start(run)

    def index_harvest(self, name: str) -> RunStatus:
        source = self._hub.source(name)
        with self._starting(name):
            stored = require_stored_harvest(self._context.database, name)
            if not (run := self._runs.indexing(stored.id)):
                self._runs.refuse_if_running(name)
                run = self._runs.open(
                    prepare_as_harvested(source, self._hub, self._context), stored
                )
        return self._start(run)

    def stop(self, run: str) -> RunStatus:
        plan = self._runs.plan(run)
        if (status := self._runs.status(run).status) not in ("running", "stopped"):
            raise ConflictError(f"The run {run} has ended already: it is {status}.")
        if status == "running" and not self._stop_harvesting(plan):
            self._context.bus.publish(Topic.RUNS, StopAsked(plan.run))
        return self._runs.status(run)

    def resume(self, run: str) -> None:
        """Go on with a run that failed before it was all sent, unless its source has run since."""
        with suppress(NotFoundError, InvalidError), self._starting(self._runs.plan(run).run.source):
            self._runs.reopen(run)

    def _stop_harvesting(self, plan: Plan, why: str | None = None) -> bool:
        if stopped := self._runs.stop_harvesting(plan.run.id, why):
            self._context.bus.publish(Topic.RUNS, RunStopped(plan.run.id))
        return stopped

    def _start(self, run: str) -> RunStatus:
        self._runner.start_waiting_runs()
        self._runs.may_send.set()
        return self._runs.status(run)


def _replaces(plan: Plan, other: Plan) -> bool:
    """Nobody wants to wait out the retries of an address that they have just corrected."""
    return other.harvest != plan.harvest and not plan.limit
