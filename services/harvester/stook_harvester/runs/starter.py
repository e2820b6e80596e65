"""Starts and stops runs and replays."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime

from stook_harvester.harvest.stored_harvest import require_stored_harvest, stored_harvest_of
from stook_harvester.hub import Hub
from stook_harvester.hub.lineage import Lineage
from stook_harvester.models.plan import Plan
from stook_harvester.runs.planner import check_files, prepare, prepare_as_harvested
from stook_harvester.runs.replays import with_shortcut
from stook_harvester.runs.runner import Runner
from stook_harvester.runs.start_lock import starting
from stook_harvester.runs.status import RunStatus
from stook_harvester.runs.store import Runs
from stook_records import RunStopped, StopAsked, Topic
from stook_records.errors import ConflictError, InvalidError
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
        lineage = Lineage(self._hub)
        plan = self._plan(name, lineage, full)
        plan = replace(plan, after=tuple(self._runs.under_way(lineage.inputs(name))))
        if limit:
            trial = replace(plan.run, trial=True, analysis=False, earlier=None)
            plan = replace(plan, run=trial, limit=limit)
        with self._starting(name):
            # Nobody wants to wait out the retries of an address that they have just corrected.
            other = self._runs.unsent(name)
            if other and other.plan.harvest != plan.harvest and not limit:
                self._stop_harvesting(
                    other.plan, "A run with new [harvest] settings took its place."
                )
            return self._start(self._runs.open(plan, due=due))

    def run_downstream(self, name: str, full: bool) -> list[RunStatus]:
        self._hub.source(name)
        lineage, opened = Lineage(self._hub), dict[str, str]()
        plans = {each: self._plan(each, lineage, full) for each in lineage.downstream(name)}
        with self._starting(*plans):
            for each in plans:
                self._runs.refuse_if_running(each)
            for each, plan in plans.items():
                inputs = lineage.inputs(each)
                # One that was opened a moment ago may have failed already.
                after = {*self._runs.under_way(inputs), *(opened[n] for n in inputs if n in opened)}
                opened[each] = self._runs.open(replace(plan, after=tuple(sorted(after))))
        return [self._start(run) for run in opened.values()]

    @contextmanager
    def _starting(self, *names: str) -> Iterator[None]:
        with starting(self._context.database, *names):
            for name in names:  # It may have been renamed or deleted since its rules were pinned.
                self._hub.source(name)
            yield

    def _plan(self, name: str, lineage: Lineage, full: bool) -> Plan:
        source = self._hub.source(name)
        check_files(source, self._hub.folder)
        if problem := lineage.problem(name):
            raise InvalidError(problem)
        plan = replace(prepare(source, self._hub, self._context), full=full)
        return plan.reusing(self._runs.last_done(name))

    def replay(self, name: str, topic: Topic) -> RunStatus:
        plan = replace(prepare(self._hub.source(name), self._hub, self._context), replay_from=topic)
        # A run that slipped in between could replace the harvest that is chosen here.
        with self._starting(name):
            self._runs.refuse_if_running(name)
            stored = stored_harvest_of(self._context.database, name)
            if stored is None:
                raise InvalidError(f"{name} has no harvest to replay. First: stook run {name}")
            plan = with_shortcut(plan, topic, self._runs.finished_with(stored.id, name))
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

    def _stop_harvesting(self, plan: Plan, why: str | None = None) -> bool:
        if stopped := self._runs.stop_harvesting(plan.run.id, why):
            self._context.bus.publish(Topic.RUNS, RunStopped(plan.run.id))
        return stopped

    def _start(self, run: str) -> RunStatus:
        self._runner.take_up()
        return self._runs.status(run)
