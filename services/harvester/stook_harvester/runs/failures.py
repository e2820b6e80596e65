"""Fails a run when the harvester's own work on it raises an error."""

from collections.abc import Iterator
from contextlib import contextmanager

import structlog

from stook_harvester.runs.store import Runs
from stook_records import RunFailed, StookError, Topic
from stook_records.errors import OutageError
from stook_runtime.service import Context

log = structlog.get_logger()


@contextmanager
def failing_on_error(context: Context, runs: Runs, source: str, run: str) -> Iterator[None]:
    """Only an `OutageError` is passed on, since the work can be tried again after it."""
    with structlog.contextvars.bound_contextvars(service="harvester", source=source, run=run):
        try:
            yield
        except OutageError:
            raise
        except StookError as error:
            _fail(context, runs, RunFailed(run, str(error)))
        except Exception as error:
            if context.stopping.is_set():  # What it used may have been closed under it.
                raise OutageError("The harvester is shutting down.") from error
            log.exception("A run raised an error")
            _fail(context, runs, RunFailed(run, f"The harvester has a fault: {error!r}"))


def _fail(context: Context, runs: Runs, failure: RunFailed) -> None:
    log.info("The run failed", error=failure.error)
    runs.handle_event(failure)
    context.bus.publish(Topic.RUNS, failure)
