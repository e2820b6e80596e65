"""The threads on which services consume their topics and do their chores."""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial

import structlog

from stook_records import StookError
from stook_runtime.pipeline.delivery import Delivery
from stook_runtime.service import PeriodicJob, Service

_SHUTDOWN_SECONDS = 5

log = structlog.get_logger()


@contextmanager
def run_in_background(
    services: Sequence[Service],
    periodic_jobs: Sequence[PeriodicJob],
    stopping: threading.Event,
    serving: bool,
) -> Iterator[None]:
    """Do the work of services, and more chores. At the end, work in hand gets a moment."""
    threads: list[threading.Thread] = []

    def start(name: str, target: Callable[[], None]) -> None:
        threads.append(
            threading.Thread(target=_vital, args=[target, stopping], name=name, daemon=True)
        )
        threads[-1].start()

    with ExitStack() as consumers:
        try:
            for job in (
                *(each for service in services for each in service.periodic_jobs),
                *periodic_jobs,
            ):
                if serving or not job.only_serving:
                    start("chore", partial(_repeat, job, _attempt(job, ""), stopping))
            for service in services:
                for subscription in service.subscriptions:
                    delivery = Delivery(service, subscription)
                    consumers.callback(delivery.consumer.close)
                    for _ in range(subscription.threads):
                        start(service.name, delivery.run)
            yield
        finally:
            stopping.set()
            deadline = time.monotonic() + _SHUTDOWN_SECONDS
            for thread in threads:
                thread.join(max(0, deadline - time.monotonic()))


def _vital(target: Callable[[], None], stopping: threading.Event) -> None:
    """Without any one of its threads a process would hang, so it stops and fails its liveness."""
    try:
        target()
    except Exception:
        log.exception("A thread has died. Restart this process.")
        stopping.set()


def _repeat(job: PeriodicJob, trouble: str, stopping: threading.Event) -> None:
    while not stopping.wait(job.seconds):
        trouble = _attempt(job, trouble)


def _attempt(job: PeriodicJob, last_trouble: str) -> str:
    """Do a chore. Return what went wrong, and log it unless it went wrong last time too."""
    try:
        job.do()
    except Exception as error:  # The chore must come round again, whatever it raised.
        if repr(error) != last_trouble:
            unforeseen = not isinstance(error, StookError)
            log.warning("A chore failed", reason=str(error), exc_info=unforeseen)
        return repr(error)
    return ""
