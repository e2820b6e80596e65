"""Carries out runs: harvests the whole source, and then sends it on in batches.

A run belongs to whichever replica holds its source's lock. When that one dies, another takes the
run up from what is stored.
"""

import threading
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TypeVar

import structlog

from stook_harvester.harvest.batches import batches
from stook_harvester.harvest.derived.reader import InputReader
from stook_harvester.harvest.intake import Intake
from stook_harvester.harvest.pacing import Pacer
from stook_harvester.harvest.read_source import read_source
from stook_harvester.harvest.stored_harvest import delete_old_harvests, stored_harvest_of
from stook_harvester.hub import Hub
from stook_harvester.models.plan import Plan
from stook_harvester.runs.replays import is_retained, retained_batches
from stook_harvester.runs.store import Runs, Unsent
from stook_records import End, Run, RunFailed, RunStarted, RunStopped, StookError, Topic
from stook_records.errors import OutageError
from stook_runtime.pipeline.encoded_batch import EncodedBatch
from stook_runtime.process.retry import retry_outages
from stook_runtime.service import Context, publish_batch

Item = TypeVar("Item")

log = structlog.get_logger()


class _EndedError(Exception):
    """The run was stopped, or has failed elsewhere."""


class Runner:
    def __init__(self, context: Context, hub: Hub, runs: Runs, inputs: InputReader) -> None:
        self._context = context
        self._hub = hub
        self._runs = runs
        self._inputs = inputs
        self._busy: set[str] = set()
        self._choosing = threading.Lock()

    def start_waiting_runs(self) -> None:
        """Start on the runs that wait, as many as there is room for."""
        with self._choosing:
            for source in self._runs.waiting_sources():
                if len(self._busy) >= self._context.settings.harvests:
                    return
                if source not in self._busy and self._is_due(source) and self._is_free(source):
                    self._busy.add(source)
                    threading.Thread(target=self._work_on, args=[source], daemon=True).start()

    def _is_due(self, source: str) -> bool:
        """A run waits for those of its inputs, and takes no room meanwhile."""
        if not (unsent := self._runs.unsent(source)):
            return False
        run = unsent.plan.run.id
        undone = [s for s in map(self._runs.status, unsent.plan.after) if s.status != "done"]
        if unsent.harvest or not undone:
            return True
        if ended := [each.source for each in undone if each.status != "running"]:
            why = f"It was not run, because the run of its input {ended[0]} did not end well."
            if self._runs.stop_harvesting(run, why):
                self._context.bus.publish(Topic.RUNS, RunStopped(run))
        else:
            self._runs.report_waiting(run, f"Its input {undone[0].source} is being run.")
        return False

    def _is_free(self, source: str) -> bool:
        with self._context.database.lock(f"source.{source}", wait=False) as held:
            return held

    def _work_on(self, source: str) -> None:
        try:
            with suppress(OutageError):  # At shutdown. The next start takes the run up again.
                retry_outages(partial(self._try_source, source), self._context.stopping)
        finally:
            self._busy.discard(source)

    def _try_source(self, source: str) -> None:
        database = self._context.database
        with database.lock(f"source.{source}", wait=False) as held:
            if held and (unsent := self._runs.unsent(source)):
                self._try_run(unsent)
                delete_old_harvests(database, source)

    def _try_run(self, unsent: Unsent) -> None:
        run = unsent.plan.run
        structlog.contextvars.bind_contextvars(service="harvester", source=run.source, run=run.id)
        try:
            self._execute(unsent)
        except _EndedError:
            log.info("The run has been ended")
        except OutageError:
            raise
        except StookError as error:
            self._fail(RunFailed(run.id, str(error)))
        except Exception as error:
            if self._context.stopping.is_set():  # What it used may have been closed under it.
                raise OutageError("The harvester is shutting down.") from error
            log.exception("A harvest raised an error")
            self._fail(RunFailed(run.id, f"The harvester has a fault: {error!r}"))

    def _fail(self, failure: RunFailed) -> None:
        log.info("The run failed", error=failure.error)
        self._runs.handle_event(failure)
        self._context.bus.publish(Topic.RUNS, failure)

    def _execute(self, unsent: Unsent) -> None:
        plan = self._check_shortcut(unsent.plan)
        log.info("Carrying out a run")
        self._context.bus.publish(Topic.RUNS, RunStarted(plan.run))
        pacer = Pacer(self._context, self._hub, partial(self._report, plan.run.id))
        if unsent.harvest is None:
            self._harvest(plan, pacer)
        ready = self._runs.unsent(plan.run.source)
        if ready and ready.harvest and ready.plan == plan:
            if ready.same_as:
                self._end(replace(plan.run, same_as=ready.same_as), 0)
            else:
                self._send(plan, ready.harvest, pacer)

    def _report(self, run: str, waiting: str | None) -> None:
        if not self._runs.report_waiting(run, waiting):
            raise _EndedError

    def _harvest(self, plan: Plan, pacer: Pacer) -> None:
        database, metrics = self._context.database, self._context.metrics
        intake, stored = Intake(database, plan), stored_harvest_of(database, plan.run.source)
        with metrics.seconds.labels("harvest").time():
            facts = read_source(plan, pacer, stored, intake.bookmark, self._inputs)
            intake.take(_stoppable(facts, pacer))
        metrics.records.labels("harvest").inc(intake.complete(stored))

    def _check_shortcut(self, plan: Plan) -> Plan:
        topic = plan.run.shortcut.topic if plan.run.shortcut else plan.replay_from
        if topic is None or topic is Topic.HARVESTED:
            return plan
        if plan.batches_of and is_retained(self._context.bus, topic, plan.batches_of):
            return plan
        plan = replace(plan, run=replace(plan.run, shortcut=None), batches_of=None)
        self._runs.change_plan(
            plan,
            f"{topic} no longer has the last run, so the stored records went through every stage.",
        )
        return plan

    def _send(self, plan: Plan, harvest: str, pacer: Pacer) -> None:
        bus, run = self._context.bus, plan.run
        if run.shortcut and plan.batches_of:
            topic = run.shortcut.topic
            made = retained_batches(bus, topic, plan.batches_of, run)
        else:
            topic = Topic.HARVESTED
            made = batches(self._context.database, run, harvest, plan.harvest.keep_header)
        sent = 0
        for batch in _stoppable(made, pacer):
            publish_batch(bus, topic, EncodedBatch.of(batch))
            sent += 1
        if run.shortcut and self._check_shortcut(plan) != plan:
            raise OutageError(f"{topic} expired in mid-replay.")  # The next try makes every batch.
        self._end(run, sent)

    def _end(self, run: Run, batches: int) -> None:
        self._context.bus.publish(Topic.HARVESTED, End(run, batches))
        self._runs.mark_sent(run)


def _stoppable(items: Iterator[Item], pacer: Pacer) -> Iterator[Item]:
    for item in items:
        pacer.check()
        yield item
