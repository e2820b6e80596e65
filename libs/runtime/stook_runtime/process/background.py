"""Runs the threads on which services consume their topics and do their periodic jobs."""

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
    """Run the services' consumers and periodic jobs, and the extra `periodic_jobs`.

    On exit, work in progress gets a few seconds to finish.
    """
    threads: list[threading.Thread] = []

    def start(name: str, target: Callable[[], None]) -> None:
        threads.append(
            threading.Thread(target=_run_or_stop, args=[target, stopping], name=name, daemon=True)
        )
        threads[-1].start()

    every = (*(each for service in services for each in service.periodic_jobs), *periodic_jobs)
    jobs = [each for each in every if serving or not each.only_serving]
    with ExitStack() as consumers, ExitStack() as ending:
        ending.callback(_join, threads)
        try:
            for job in jobs:
                if job.topic:
                    services[0].context.bus.watch(job.topic, job.wake)
                ending.callback(job.wake.set)
                start("periodic-job", partial(_repeat, job, _attempt(job, ""), stopping))
            for service in services:
                for subscription in service.subscriptions:
                    delivery = Delivery(service, subscription)
                    consumers.callback(delivery.consumer.close)
                    ending.callback(delivery.consumer.interrupt)
                    for _ in range(subscription.threads):
                        start(service.name, delivery.run)
            yield
        finally:
            stopping.set()


def _join(threads: Sequence[threading.Thread]) -> None:
    deadline = time.monotonic() + _SHUTDOWN_SECONDS
    for thread in threads:
        thread.join(max(0, deadline - time.monotonic()))


def _run_or_stop(target: Callable[[], None], stopping: threading.Event) -> None:
    """If this thread dies, stop the process, which would hang. Its liveness check then fails."""
    try:
        target()
    except Exception:
        log.exception("A thread has died. Restart this process.")
        stopping.set()


def _repeat(job: PeriodicJob, failure: str, stopping: threading.Event) -> None:
    while not stopping.wait(job.least_seconds):
        job.wake.wait(job.seconds - job.least_seconds)
        job.wake.clear()
        if stopping.is_set():
            return
        failure = _attempt(job, failure)


def _attempt(job: PeriodicJob, last_failure: str) -> str:
    """Run a job once. Return its error, and log that unless it is the same as last time."""
    try:
        job.do()
    except Exception as error:  # The job must run again, whatever it raised.
        if repr(error) != last_failure:
            unforeseen = not isinstance(error, StookError)
            log.warning("A periodic job failed", reason=str(error), exc_info=unforeseen)
        return repr(error)
    return ""
