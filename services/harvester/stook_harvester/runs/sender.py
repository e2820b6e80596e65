"""Sends the batches of harvested runs, and keeps only a few on the topics at once.

The topics serve batches in order of arrival, so a run waits for all that is on them. When a batch
has been indexed, the run with the fewest records left sends the next. So a small run goes ahead of
large ones, and large ones end one after another.

What has been sent and indexed is stored, so any replica can send a run's next batch.
"""

import time
from collections.abc import Sequence

import structlog

from stook_harvester.runs.cleaner import HarvestCleaner
from stook_harvester.runs.failures import failing_on_error
from stook_harvester.runs.parts import RunParts
from stook_harvester.runs.progress import (
    Outgoing,
    note_progress,
    outgoing_runs,
    sent_count,
    sent_sequences,
)
from stook_harvester.runs.reuse import parts_of
from stook_harvester.runs.store import Runs
from stook_records import Progress, RunStarted, Topic
from stook_runtime.service import Context, publish_batch

_BATCHES_PER_WORKER = 3
_OPEN_RUNS = 4  # Each holds a batch in memory.

log = structlog.get_logger()


class Sender:
    """For one thread at a time."""

    def __init__(self, context: Context, runs: Runs, cleaner: HarvestCleaner) -> None:
        self._context = context
        self._database = context.database
        self._runs = runs
        self._cleaner = cleaner
        self._sizes: dict[str, int] = {}
        self._open: dict[str, RunParts] = {}
        self._window = _Window(context)

    def send_batches(self) -> None:
        """Send until the topics have enough, or no run has more."""
        while not self._context.stopping.is_set():
            outgoing = outgoing_runs(self._database)
            unsent = [each for each in outgoing if not each.has_end]
            self._sizes = {each.run: self._size(each) for each in unsent}
            self._open = {run: parts for run, parts in self._open.items() if run in self._sizes}
            if not self._window.has_room(outgoing):
                unsent = [each for each in unsent if each.is_unchanged]
            if not any(map(self._take_turn, sorted(unsent, key=self._records_left))):
                return

    def _size(self, outgoing: Outgoing) -> int:
        if outgoing.run in self._sizes:
            return self._sizes[outgoing.run]
        return self._runs.expected_size(self._runs.plan(outgoing.run))

    def _records_left(self, outgoing: Outgoing) -> int:
        return 0 if outgoing.is_unchanged else self._sizes[outgoing.run] - outgoing.records

    def _take_turn(self, outgoing: Outgoing) -> bool:
        """Say whether the run was free. Another replica may be sending it."""
        source, run = outgoing.source, outgoing.run
        with self._database.lock(f"send.{source}", wait=False) as held:
            if held:
                with failing_on_error(self._context, self._runs, source, run):
                    self._send_next(outgoing)
            return held

    def _send_next(self, outgoing: Outgoing) -> None:
        parts = self._open.pop(outgoing.run, None)
        if not parts or parts.sent != sent_count(self._database, outgoing.run):
            parts = self._begin(outgoing)  # Another replica may have sent some.
        if not parts:
            return
        if batch := parts.upcoming:
            publish_batch(self._context.bus, parts.topic, batch)
            # The event would come too late to count against the window.
            reached = Progress(outgoing.run, parts.topic, batch.sequence, batch.counts)
            note_progress(self._database, reached)
            parts.advance()
        if parts.upcoming:
            self._keep_open(outgoing.run, parts)
        else:
            self._end(outgoing, parts)

    def _begin(self, outgoing: Outgoing) -> RunParts | None:
        unsent = self._runs.unsent(outgoing.source)
        if not unsent or unsent.plan.run.id != outgoing.run:
            return None
        sent = sent_sequences(self._database, outgoing.run)
        parts = parts_of(self._context, self._runs, unsent, sent)
        if unsent.plan.replay_from and not sent:  # Other runs start with their harvest.
            log.info("Carrying out a run")
            self._context.bus.publish(Topic.RUNS, RunStarted(parts.run))
        return parts if self._is_under_way(outgoing) else None

    def _keep_open(self, run: str, parts: RunParts) -> None:
        self._open[run] = parts
        if len(self._open) > _OPEN_RUNS:
            del self._open[next(iter(self._open))]

    def _end(self, outgoing: Outgoing, parts: RunParts) -> None:
        if self._is_under_way(outgoing):
            self._context.bus.publish(Topic.HARVESTED, parts.end)
            self._runs.mark_sent(parts.run)
            self._cleaner.note(outgoing.source)

    def _is_under_way(self, outgoing: Outgoing) -> bool:
        """Once a run has ended its harvest may be deleted, and what was read of it be partial."""
        return self._runs.running(outgoing.source) == outgoing.run


class _Window:
    """Counts the batches that have been sent and not yet indexed.

    If none is indexed for as long as a worker may take, the news of them may have been lost. Then
    they no longer count, so that nothing waits for ever.
    """

    def __init__(self, context: Context) -> None:
        self._bus = context.bus
        self._settings = context.settings
        self._last: Sequence[tuple[str, int, int]] = ()
        self._changed = time.monotonic()
        self._overdue: dict[str, int] = {}

    def has_room(self, outgoing: Sequence[Outgoing]) -> bool:
        in_flight = {each.run: each.in_flight for each in outgoing if each.in_flight}
        state = [(each.run, each.records, each.in_flight) for each in outgoing if each.in_flight]
        if state != self._last:
            self._last, self._changed = state, time.monotonic()
        elif time.monotonic() > self._changed + self._settings.worker_seconds:
            self._overdue = in_flight
        self._overdue = {run: min(n, self._overdue.get(run, 0)) for run, n in in_flight.items()}
        counted = sum(in_flight.values()) - sum(self._overdue.values())
        if counted < _BATCHES_PER_WORKER:  # An idle harvester asks nothing of the bus.
            return True
        return counted < _BATCHES_PER_WORKER * self._bus.parallelism(self._settings.workers)
