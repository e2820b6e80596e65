"""What can be asked of a source: how it stands, a run, a replay, a stop."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime

from pydantic import BaseModel, Field

from stook_harvester.harvest.batches import find_record
from stook_harvester.harvest.stored_harvest import require_stored_harvest, stored_harvest_of
from stook_harvester.hub import Hub
from stook_harvester.hub.harvest_config import Kind
from stook_harvester.hub.lineage import Lineage
from stook_harvester.runs.planner import Plan, check_files, prepare, prepare_as_harvested
from stook_harvester.runs.replays import with_shortcut
from stook_harvester.runs.runner import Runner
from stook_harvester.runs.schedules import appointment_of
from stook_harvester.runs.status import RunStatus
from stook_harvester.runs.store import Runs
from stook_harvester.sources.lifecycle.rename_delete import starting
from stook_records import Record, RunStopped, StopAsked, Topic
from stook_records.errors import ConflictError, InvalidError
from stook_records.wording import did_you_mean
from stook_runtime.http.paging import Page, Window, page_of_list
from stook_runtime.service import Context


class SourceStatus(BaseModel):
    source: str
    organization: str | None = None
    kind: Kind | None = None
    analysis: bool = Field(default=False, description="Whether its runs reach no feed")
    notes: str | None = None
    error: str | None = Field(None, description="What is wrong with the source's file")
    schedule: str | None = None
    next_run: datetime | None = Field(None, description="Known once a server has seen the schedule")
    schedule_error: str | None = Field(None, description="Why its last run could not start")
    last_run: RunStatus | None


class Sources:
    def __init__(self, context: Context, hub: Hub, runs: Runs, runner: Runner) -> None:
        self._context = context
        self._hub = hub
        self._runs = runs
        self._runner = runner

    def page(self, window: Window) -> Page[SourceStatus]:
        names = page_of_list(self._hub.source_names(), str, window)
        return Page(items=[self.status(name) for name in names.items], next=names.next)

    def status(self, name: str) -> SourceStatus:
        try:
            config = self._hub.source(name).config
        except InvalidError as error:
            return SourceStatus(source=name, error=str(error), last_run=self._runs.latest(name))
        due, trouble = appointment_of(self._context.database, name)
        return SourceStatus(
            source=name,
            schedule=config.schedule or None,
            next_run=due,
            schedule_error=trouble,
            organization=config.organization,
            kind=config.harvest.kind,
            analysis=not config.publish.enabled,
            notes=config.notes,
            error=Lineage(self._hub).problem(name),
            last_run=self._runs.latest(name),
        )

    def check(self) -> None:
        """Raise every mistake in the hub's settings files."""
        names = self._hub.source_names()
        errors = [error for name in names if (error := self._mistake(name))]
        errors += (
            f'hub.toml: the subset {key} names "{name}", which is no source.'
            + did_you_mean(name, names)
            for key, subset in self._hub.config().subsets.items()
            for name in subset.sources
            if name not in names
        )
        if errors:
            raise InvalidError("\n".join(errors))

    def _mistake(self, name: str) -> str | None:
        status = self.status(name)
        if status.schedule:  # Nobody will be there to see that it cannot start.
            try:
                check_files(self._hub.source(name), self._hub.folder)
            except InvalidError as error:
                return str(error)
        return status.error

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

    def record(self, name: str, record_id: str) -> Record:
        keep_header = self._hub.source(name).config.harvest.keep_header
        return find_record(self._context.database, name, record_id, keep_header)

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
