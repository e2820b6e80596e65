"""Starts the runs of several sources, a few at a time, and follows each to its end."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from stook_client.client import Client
from stook_client.models.harvester.runs import ReplayStart, RunStart, RunStatus
from stook_records.errors import ConflictError, InvalidError, NotFoundError, OutageError

_POLL_SECONDS = 0.1
_LONGEST_POLL_SECONDS = 0.5  # In an embedded hub, each request takes time from the run itself.
_NEARLY_DONE = 0.8
_AT_ONCE = 8  # More would only wait in the harvester's queue.

# Asks for runs of some sources, and returns the outcome for each. The number says how many runs
# are enough for now; the other sources may be deferred.
StartRuns: TypeAlias = Callable[[Sequence[str], int], list[RunStart]]


@dataclass(frozen=True, slots=True, kw_only=True)
class UnstartedRun:
    """A run that could not start. It has the main keys of a `RunStatus`, for those who read JSON.

    It has `failed` for a mistake in its own source, and is `stopped` for one in an input.
    """

    source: str
    run: None = None
    status: Literal["failed", "stopped"]
    error: str
    harvested: int = 0
    duplicates: int = 0
    rejected: int = 0
    failed: int = 0
    published: int = 0
    deleted: int = 0
    warnings: int = 0


EndedRun: TypeAlias = RunStatus | UnstartedRun


class RunFollower:
    """Starts the first runs when it is made, and the deferred ones during `wait`.

    `sources` lists them all in order, including any that the harvester added as downstream.
    """

    def __init__(
        self, client: Client, sources: Sequence[str], start: StartRuns, warn: Callable[[str], None]
    ) -> None:
        self._harvester = client.harvester
        self._start = start
        self._warn = warn
        self._in_outage = False
        self._runs: dict[str, RunStatus | UnstartedRun] = {}
        self._deferred: dict[str, str | None] = {}  # Each with the busy source that it waits for.
        self.sources = self._ask_to_start(sources, _AT_ONCE)
        self._began = time.monotonic()

    def wait(self, source: str, on_progress: Callable[[RunStatus], None]) -> EndedRun:
        while True:
            run = self._poll(source)
            if isinstance(run, UnstartedRun) or (run and run.status != "running"):
                return run
            if run:
                on_progress(run)
            time.sleep(_pause(run, time.monotonic() - self._began))

    def _poll(self, source: str) -> RunStatus | UnstartedRun | None:
        """Starts the runs that there is room for. Returns the source's, unless it is deferred."""
        running = 0
        for name, run in self._runs.items():
            if run.status == "running" and (name == source or self._deferred):
                self._runs[name] = self._refresh(run)
                running += 1
        if running < _AT_ONCE:
            busy = {name for name in set(self._deferred.values()) if name and self._is_busy(name)}
            if ready := [name for name, cause in self._deferred.items() if cause not in busy]:
                self._ask_to_start(ready, _AT_ONCE - running)
        return self._runs.get(source)

    def _ask_to_start(self, sources: Sequence[str], enough: int) -> list[str]:
        starts = self._start(sources, enough)
        for each in starts:
            name = each.source
            if each.outcome == "deferred":
                if each.busy == name != self._deferred.get(name):
                    self._warn(
                        f"{name}: an earlier run is still under way. This one will follow it, or "
                        f"`stook stop {name}` ends it."
                    )
                self._deferred[name] = each.busy
                continue
            self._deferred.pop(name, None)
            self._runs[name] = each.run or UnstartedRun(
                source=name,
                status="failed" if each.outcome == "refused" else "stopped",
                error=each.error or "",
            )
        return [each.source for each in starts]

    def _is_busy(self, source: str) -> bool:
        try:
            last = self._harvester.source(source).last_run
        except NotFoundError:  # The next request for its run will report that.
            return False
        return bool(last and last.status == "running")

    def _refresh(self, run: RunStatus) -> RunStatus:
        """Keeps the last status during an outage, since the run goes on afterwards."""
        try:
            run, self._in_outage = self._harvester.run(run.run), False
        except OutageError as error:
            if not self._in_outage:
                self._warn(f"{error} Waiting.")
            self._in_outage = True
        return run


def start_replays(
    client: Client, topic: ReplayStart, sources: Sequence[str], enough: int
) -> list[RunStart]:
    """Starts replays for a `RunFollower`. They are independent, so each has its own request."""
    starts = []
    for name in sources:
        try:
            run = client.harvester.start_replay(name, topic) if enough else None
        except ConflictError:
            starts.append(RunStart(source=name, outcome="deferred", busy=name))
        except (InvalidError, NotFoundError) as error:
            starts.append(RunStart(source=name, outcome="refused", error=str(error)))
        else:
            starts.append(RunStart(source=name, outcome="started" if run else "deferred", run=run))
            enough -= bool(run)
    return starts


def _pause(run: RunStatus | None, elapsed: float) -> float:
    if run and run.harvested and run.settled >= run.fetched * _NEARLY_DONE:
        return _POLL_SECONDS
    return min(_POLL_SECONDS + elapsed / 20, _LONGEST_POLL_SECONDS)
