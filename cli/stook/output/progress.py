"""Starting runs and following them to their end, with progress on a terminal."""

import time
from collections.abc import Callable, Iterator, Sequence

from stook.output.terminal import complain, progress_bar
from stook_client.http import Api, Json
from stook_records.errors import NotFoundError, OutageError

_POLL_SECONDS = 0.1
_LONGEST_POLL_SECONDS = 0.5  # Embedded, each look takes time from the run itself.
_NEARLY_DONE = 0.8
_AT_ONCE = 8  # More would only wait in the harvester's queue.
_COUNTS = ("harvested", "duplicates", "rejected", "failed", "published", "deleted", "warnings")


# Asks for runs of some sources, of which a number are enough for now. Gives each one's outcome.
Start = Callable[[Sequence[str], int], list[Json]]


def follow(api: Api, sources: Sequence[str], start: Start) -> Iterator[Json]:
    """Each source's run, in order, once it has ended. One that cannot start has no `run`.

    The first answer of `start` settles which sources there are, and their order.
    """
    runs = _Runs(api, sources, start)
    began = time.monotonic()
    for source in runs.sources:
        with progress_bar() as show:
            show(source, 0, None)
            while (run := runs.look_at(source)) is None or run["status"] == "running":
                if run and run["harvested"]:
                    total = max(run["harvested"], run["fetched"] - run["deleted"])
                    show(
                        f"{source}: {run['settled']:,} of {total:,} records", run["settled"], total
                    )
                elif run:
                    show(f"{source}: {run['fetched']:,} harvested. {run['waiting'] or ''}", 0, None)
                time.sleep(_pause(run, time.monotonic() - began))
        yield run


def _pause(run: Json | None, elapsed: float) -> float:
    if run and run["harvested"] and run["settled"] >= run["fetched"] * _NEARLY_DONE:
        return _POLL_SECONDS
    return min(_POLL_SECONDS + elapsed / 20, _LONGEST_POLL_SECONDS)


class _Runs:
    def __init__(self, api: Api, sources: Sequence[str], start: Start) -> None:
        self._api = api
        self._start = start
        self._outage = False
        self._runs: dict[str, Json] = {}
        self._deferred: dict[str, str | None] = {}  # Each with the busy source that it waits for.
        self.sources = self._ask(sources, _AT_ONCE)

    def look_at(self, source: str) -> Json | None:
        """Start the runs that there is room for, and give the latest of one."""
        running = 0
        for name, run in self._runs.items():
            if run["status"] == "running" and (name == source or self._deferred):
                self._runs[name] = self._refresh(run)
                running += 1
        if running < _AT_ONCE:
            busy = {name for name in set(self._deferred.values()) if name and self._is_busy(name)}
            if ready := [name for name, cause in self._deferred.items() if cause not in busy]:
                self._ask(ready, _AT_ONCE - running)
        return self._runs.get(source)

    def _ask(self, sources: Sequence[str], enough: int) -> list[str]:
        starts = self._start(sources, enough)
        for each in starts:
            name, outcome = each["source"], each["outcome"]
            if outcome == "deferred":
                if each["busy"] == name != self._deferred.get(name):
                    complain(
                        f"{name}: an earlier run is still under way. This one will follow it, or "
                        f"`stook stop {name}` ends it."
                    )
                self._deferred[name] = each["busy"]
                continue
            self._deferred.pop(name, None)
            status = "failed" if outcome == "refused" else "stopped"
            self._runs[name] = each["run"] or _unstarted(name, status, each["error"])
        return [each["source"] for each in starts]

    def _is_busy(self, source: str) -> bool:
        try:
            last = self._api.get("harvester", "sources", source)["last_run"]
        except NotFoundError:  # The next request for its run will say so.
            return False
        return bool(last and last["status"] == "running")

    def _refresh(self, run: Json) -> Json:
        """A run outlasts an outage, so following it does too."""
        try:
            run, self._outage = self._api.get("harvester", "runs", run["run"]), False
        except OutageError as error:
            if not self._outage:
                complain(f"{error} Waiting.")
            self._outage = True
        return run


def _unstarted(source: str, status: str, error: str) -> Json:
    refusal = {"source": source, "run": None, "status": status, "error": error}
    return refusal | dict.fromkeys(_COUNTS, 0)
