"""Harvests the sources of the runs that wait, the oldest run first.

A harvest belongs to whichever replica holds its source's lock. When that one dies, another takes
the harvest up from what is stored.

When every place is taken, one more is kept for short harvests, so that a small run does not wait
for large ones. A harvest that turns out to be long leaves that place, and waits for its turn.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

import structlog

from stook_harvester.harvest.derived.reader import InputReader
from stook_harvester.harvest.intake import Intake
from stook_harvester.harvest.pacing import Pacer
from stook_harvester.harvest.read_source import read_source
from stook_harvester.harvest.stored_harvest import stored_harvest_of
from stook_harvester.hub import Hub
from stook_harvester.models.plan import Plan
from stook_harvester.readers import Fact
from stook_harvester.runs.cleaner import HarvestCleaner
from stook_harvester.runs.failures import failing_on_error
from stook_harvester.runs.store import Runs
from stook_records import RunStarted, RunStopped, Topic
from stook_records.errors import OutageError
from stook_records.limits import BATCH_RECORDS
from stook_runtime.process.retry import retry_outages
from stook_runtime.service import Context

_SHORT_RECORDS = 2 * BATCH_RECORDS
_SHORT_SECONDS = 10

log = structlog.get_logger()


class _InterruptedError(Exception):
    """The run was stopped, has failed elsewhere, or must wait for its turn."""


@dataclass(slots=True)
class _ShortHarvest:
    source: str
    began: float = field(default_factory=time.monotonic)
    facts: int = 0

    def is_long(self) -> bool:
        return self.facts > _SHORT_RECORDS or time.monotonic() > self.began + _SHORT_SECONDS


class Runner:
    def __init__(
        self, context: Context, hub: Hub, runs: Runs, inputs: InputReader, cleaner: HarvestCleaner
    ) -> None:
        self._context = context
        self._hub = hub
        self._runs = runs
        self._inputs = inputs
        self._cleaner = cleaner
        self._busy: set[str] = set()
        self._short: _ShortHarvest | None = None
        self._long_runs: set[str] = set()
        self._choosing = threading.Lock()

    def start_waiting_runs(self) -> None:
        """Start on the runs that wait, as many as there is room for."""
        with self._choosing:
            waiting = self._runs.unharvested()
            self._long_runs.intersection_update(waiting.values())
            for source in waiting:
                if len(self._busy) >= self._context.settings.harvests:
                    break
                if self._short and self._short.source == source:
                    self._busy.add(source)
                    self._short = None
                elif self._startable(source):
                    self._busy.add(source)
                    self._start(source)
            else:
                return
            for source, run in reversed(waiting.items()):
                if self._short:
                    return
                if run not in self._long_runs and (plan := self._startable(source)):
                    if self._runs.expected_size(plan) > _SHORT_RECORDS:
                        self._long_runs.add(run)
                    else:
                        self._short = _ShortHarvest(source)
                        self._start(source)

    def _startable(self, source: str) -> Plan | None:
        plan = None if source in self._busy else self._unharvested(source)
        return plan if plan and self._is_due(plan) and self._is_free(source) else None

    def _unharvested(self, source: str) -> Plan | None:
        unsent = self._runs.unsent(source)
        return unsent.plan if unsent and not unsent.harvest else None

    def _is_due(self, plan: Plan) -> bool:
        """A run waits for those of its inputs, and takes no room meanwhile."""
        run = plan.run.id
        undone = [each for each in map(self._runs.status, plan.after) if each.status != "done"]
        if ended := [each.source for each in undone if each.status != "running"]:
            why = f"It was not run, because the run of its input {ended[0]} did not end well."
            if self._runs.stop_harvesting(run, why):
                self._context.bus.publish(Topic.RUNS, RunStopped(run))
        elif undone:
            self._runs.report_waiting(run, f"Its input {undone[0].source} is being run.")
        return not undone

    def _is_free(self, source: str) -> bool:
        with self._context.database.lock(f"source.{source}", wait=False) as held:
            return held

    def _start(self, source: str) -> None:
        threading.Thread(target=self._work_on, args=[source], daemon=True).start()

    def _work_on(self, source: str) -> None:
        try:
            with suppress(OutageError):  # At shutdown. The next start takes the run up again.
                retry_outages(partial(self._try_source, source), self._context.stopping)
        finally:
            with self._choosing:
                self._busy.discard(source)
                if self._short and self._short.source == source:
                    self._short = None
            self._runs.may_harvest.set()
            self._runs.may_send.set()
            self._cleaner.note(source)

    def _try_source(self, source: str) -> None:
        with self._context.database.lock(f"source.{source}", wait=False) as held:
            if held and (plan := self._unharvested(source)):
                with (
                    failing_on_error(self._context, self._runs, source, plan.run.id),
                    suppress(_InterruptedError),
                ):
                    self._harvest(plan)

    def _harvest(self, plan: Plan) -> None:
        database, metrics = self._context.database, self._context.metrics
        log.info("Carrying out a run")
        self._context.bus.publish(Topic.RUNS, RunStarted(plan.run))
        pacer = Pacer(self._context, self._hub, partial(self._report, plan))
        intake, stored = Intake(database, plan), stored_harvest_of(database, plan.run.source)
        with metrics.seconds.labels("harvest").time():
            facts = read_source(plan, pacer, stored, intake.bookmark, self._inputs)
            intake.take(self._interruptible(plan, facts, pacer))
        metrics.records.labels("harvest").inc(intake.complete(stored))

    def _interruptible(self, plan: Plan, facts: Iterator[Fact], pacer: Pacer) -> Iterator[Fact]:
        for fact in facts:
            pacer.check()
            if (short := self._short) and short.source == plan.run.source:
                short.facts += 1
                self._leave_if_long(plan)
            yield fact

    def _report(self, plan: Plan, waiting: str | None) -> None:
        self._leave_if_long(plan)
        if not self._runs.report_waiting(plan.run.id, waiting):
            log.info("The run has been ended")
            raise _InterruptedError

    def _leave_if_long(self, plan: Plan) -> None:
        if (short := self._short) and short.source == plan.run.source and short.is_long():
            with self._choosing:
                self._long_runs.add(plan.run.id)
            self._runs.report_waiting(plan.run.id, "Other sources are being harvested.")
            raise _InterruptedError
