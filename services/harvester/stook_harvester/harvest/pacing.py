"""Makes a harvest wait for its turn at a host, and between tries.

A wait ends early if the run is stopped or the service shuts down.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from stook_harvester.hub import Hub
from stook_harvester.readers.context import ReadContext
from stook_records.errors import InvalidError, OutageError
from stook_runtime.service import Context

_WATCH_SECONDS = 0.3
_TURN_SECONDS = 0.02


class Pacer(ReadContext):
    """`report` is called now and then with what the harvest waits for. It raises to end it."""

    def __init__(self, context: Context, hub: Hub, report: Callable[[str | None], None]) -> None:
        super().__init__(hub.folder, _contact(hub))
        self._context = context
        self._report = report
        self._next_report = 0.0

    def check(self, waiting: str | None = None) -> None:
        if self._context.stopping.is_set():
            raise OutageError("The harvester is shutting down.")
        if time.monotonic() >= self._next_report:
            self._next_report = time.monotonic() + _WATCH_SECONDS
            self._report(waiting)

    def pause(self, seconds: float, why: str | None = None) -> None:
        end = time.monotonic() + seconds
        while (left := end - time.monotonic()) > 0:
            self.check(why)
            self._context.stopping.wait(min(left, _WATCH_SECONDS))

    @contextmanager
    def lock_host(self, host: str) -> Iterator[None]:
        while True:
            with self._context.database.lock(f"host.{host[-150:]}", wait=False) as held:
                if held:
                    yield
                    return
            self.pause(_TURN_SECONDS, f"Another source is being harvested from {host}.")


def _contact(hub: Hub) -> str | None:
    try:
        config = hub.config()
    except InvalidError:  # Someone is editing the file, which is no reason to fail a run.
        return None
    return config.admin_email if "admin_email" in config.model_fields_set else None
