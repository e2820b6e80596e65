"""Retries an action until an outage is over."""

import threading
from collections.abc import Callable
from typing import TypeVar

import structlog

from stook_records.errors import OutageError

Result = TypeVar("Result")

_FIRST_WAIT_SECONDS = 0.2
_LONGEST_WAIT_SECONDS = 5

log = structlog.get_logger()


def retry_outages(action: Callable[[], Result], stopping: threading.Event) -> Result:
    """Try again after each `OutageError`, with backoff. It is raised only at shutdown."""
    wait = _FIRST_WAIT_SECONDS
    while True:
        try:
            return action()
        except OutageError as error:
            if not stopping.is_set():
                log.warning("Waiting to try again", reason=str(error), seconds=wait)
            if stopping.wait(wait):
                raise
        wait = min(wait * 2, _LONGEST_WAIT_SECONDS)
