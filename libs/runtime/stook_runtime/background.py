"""The threads on which services consume their topics and do their chores."""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial

import structlog

from stook_records import StookError
from stook_runtime.bus import Bus
from stook_runtime.consuming import Delivery
from stook_runtime.service import Chore, Service

_SHUTDOWN_SECONDS = 5

log = structlog.get_logger()


@contextmanager
def working(services: Sequence[Service], bus: Bus, stopping: threading.Event) -> Iterator[None]:
    """Keep services at work. Afterwards, work in hand gets a moment to finish."""
    threads: list[threading.Thread] = []

    def start(name: str, target: Callable[[], None]) -> None:
        threads.append(threading.Thread(target=target, name=name, daemon=True))
        threads[-1].start()

    with ExitStack() as consumers:
        try:
            for service in services:
                for chore in service.chores:
                    start(service.name, partial(_repeat, chore, _attempt(chore, ""), stopping))
                for subscription in service.subscriptions:
                    delivery = Delivery(service.name, subscription, bus, stopping)
                    consumers.callback(delivery.consumer.close)
                    for _ in range(subscription.threads):
                        start(service.name, delivery.run)
            yield
        finally:
            stopping.set()
            deadline = time.monotonic() + _SHUTDOWN_SECONDS
            for thread in threads:
                thread.join(max(0, deadline - time.monotonic()))


def _repeat(chore: Chore, trouble: str, stopping: threading.Event) -> None:
    while not stopping.wait(chore.seconds):
        trouble = _attempt(chore, trouble)


def _attempt(chore: Chore, last_trouble: str) -> str:
    """Do a chore. Return what went wrong, and log it unless it went wrong last time too."""
    try:
        chore.do()
    except Exception as error:  # The chore must come round again, whatever it raised.
        if repr(error) != last_trouble:
            unforeseen = not isinstance(error, StookError)
            log.warning("A chore failed", reason=str(error), exc_info=unforeseen)
        return repr(error)
    return ""
