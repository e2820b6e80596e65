"""Delivering a topic's events to a service: retry an outage, dead-letter what can never work."""

import hashlib
import threading
from contextlib import suppress
from datetime import UTC, datetime
from functools import partial

import structlog

from stook_records import Batch, DeadLetter, End, RunFailed, StookError, Topic, decode
from stook_records.errors import OutageError
from stook_records.limits import EVENT_BYTES
from stook_runtime.bus import Bus, Consumer, Message
from stook_runtime.outages import outlast
from stook_runtime.service import Subscription

_TAKE_SECONDS = 0.25

log = structlog.get_logger()


class Delivery:
    """One subscription of one service. `run` is called on as many threads as it asks for."""

    def __init__(
        self, service: str, subscription: Subscription, bus: Bus, stopping: threading.Event
    ) -> None:
        self._service = service
        self._subscription = subscription
        self._bus = bus
        self._stopping = stopping
        self.consumer: Consumer = bus.consumer(group_of(service, subscription), subscription.topic)

    def run(self) -> None:
        with suppress(OutageError):  # At shutdown. What is not committed will come again.
            while not self._stopping.is_set():
                if message := outlast(partial(self.consumer.take, _TAKE_SECONDS), self._stopping):
                    structlog.contextvars.clear_contextvars()
                    structlog.contextvars.bind_contextvars(service=self._service)
                    outlast(partial(self._deliver, message), self._stopping)
                    outlast(partial(self.consumer.commit, message), self._stopping)

    def _deliver(self, message: Message) -> None:
        try:
            event = decode(message.value)
            if isinstance(event, Batch | End):
                structlog.contextvars.bind_contextvars(source=event.run.source, run=event.run.id)
            self._subscription.handle(event)
        except OutageError:
            raise
        except StookError as error:
            self._give_up(message, str(error))
        except Exception as error:
            log.exception("An event raised an error", key=message.key)
            self._give_up(message, f"{type(error).__name__}: {error}")

    def _give_up(self, message: Message, reason: str) -> None:
        log.error("Giving up on an event", topic=message.topic, key=message.key, reason=reason)
        if message.topic is Topic.DEAD_LETTER:
            return
        place = f"{self._service}/{message.topic}/{message.partition}/{message.offset}"
        letter = DeadLetter(
            id=hashlib.sha256(f"{place}/{message.key}".encode()).hexdigest()[:12],
            service=self._service,
            topic=message.topic,
            event_key=message.key,
            event=message.value if len(message.value) < EVENT_BYTES * 0.9 else b"",
            reason=reason,
            at=datetime.now(UTC),
        )
        self._bus.publish(Topic.DEAD_LETTER, letter)
        run, is_about_a_run, _ = message.key.partition("/")
        if is_about_a_run and message.topic is not Topic.RUNS:
            error = f"The {self._service} could not handle the event {message.key}: {reason}"
            self._bus.publish(Topic.RUNS, RunFailed(run, error))


def group_of(service: str, subscription: Subscription) -> str:
    """The consumer group, such as `validator.harvested`."""
    return f"{service}.{subscription.topic.removeprefix('stook.')}"
