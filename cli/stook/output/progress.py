"""Starting runs and following them to their end, with progress on a terminal."""

import time
from collections.abc import Callable, Iterator, Mapping, Sequence

from stook.output.terminal import complain, progress_bar
from stook_records.errors import ConflictError, InvalidError, NotFoundError, OutageError
from stook_runtime.client import Api, Json

_POLL_SECONDS = 0.1
_LONGEST_POLL_SECONDS = 0.5  # Embedded, each look takes time from the run itself.
_NEARLY_DONE = 0.8
_AT_ONCE = 8  # More would only wait in the harvester's queue.
_COUNTS = ("harvested", "duplicates", "rejected", "failed", "published", "deleted", "warnings")


Order = Mapping[str, Sequence[str]]


def follow(api: Api, sources: Order, start: Callable[[str], Json]) -> Iterator[Json]:
    """Each source's run, in order, once it has ended. One that cannot start has no `run`.

    A source starts when those that `sources` gives for it are done.
    """
    runs = _Runs(api, sources, start)
    began = time.monotonic()
    for source in sources:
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
    def __init__(self, api: Api, sources: Order, start: Callable[[str], Json]) -> None:
        self._api = api
        self._start = start
        self._inputs = sources
        self._waiting = list(sources)
        self._blocked: set[str] = set()
        self._outage = False
        self._runs: dict[str, Json] = {}

    def look_at(self, source: str) -> Json | None:
        """Start the runs that there is room for, and give the latest of one."""
        running = 0
        for name, run in self._runs.items():
            if run["status"] == "running" and (name == source or self._waiting):
                self._runs[name] = self._refresh(run)
                running += 1
        ended = {name for name, run in self._runs.items() if run["status"] != "running"}
        ready = [name for name in self._waiting if ended.issuperset(self._inputs[name])]
        for name in ready[: max(0, _AT_ONCE - running)]:
            if started := self._try(name):
                self._runs[name] = started
                self._waiting.remove(name)
        return self._runs.get(source)

    def _refresh(self, run: Json) -> Json:
        """A run outlasts an outage, so following it does too."""
        try:
            run, self._outage = self._api.get("harvester", "runs", run["run"]), False
        except OutageError as error:
            if not self._outage:
                complain(f"{error} Waiting.")
            self._outage = True
        return run

    def _try(self, source: str) -> Json | None:
        for name in self._inputs[source]:
            if self._runs[name]["status"] != "done":
                why = f"{source} was not run, because it depends on {name}, which did not end well."
                return _unstarted(source, "stopped", why)
        try:
            if source in self._blocked:
                last = self._api.get("harvester", "sources", source)["last_run"]
                if last["status"] == "running":
                    return None
            return self._start(source)
        except ConflictError:
            complain(
                f"{source}: an earlier run is still under way. This one will follow it, or "
                f"`stook stop {source}` ends it."
            )
            self._blocked.add(source)
            return None
        except (InvalidError, NotFoundError) as error:
            return _unstarted(source, "failed", str(error))


def _unstarted(source: str, status: str, error: str) -> Json:
    refusal = {"source": source, "run": None, "status": status, "error": error}
    return refusal | dict.fromkeys(_COUNTS, 0)
