"""Delivers a topic's events to a service.

An event is tried again after an outage, and becomes a dead letter after any other error.
"""

import hashlib
import re
import time
from contextlib import suppress
from datetime import UTC, datetime
from functools import partial

import structlog

from stook_records import DeadLetter, End, RunFailed, StookError, Topic, decode
from stook_records.errors import OutageError
from stook_records.limits import EVENT_BYTES
from stook_records.topics import STAGES
from stook_runtime.bus import Message
from stook_runtime.pipeline.encoded_batch import EncodedBatch, part_of_run
from stook_runtime.process.retry import retry_outages
from stook_runtime.service import Service, Subscription

_TAKE_SECONDS = 60
_GATHER_SECONDS = 0.3
_MOST_GATHERED = 1000

log = structlog.get_logger()


class Delivery:
    """One subscription of one service. `run` is called on as many threads as it asks for.

    To end them, set `stopping` and interrupt the `consumer`.
    """

    def __init__(self, service: Service, subscription: Subscription) -> None:
        self._service = service.name
        self._subscription = subscription
        self._bus = service.context.bus
        self._stopping = service.context.stopping
        self._metrics = service.context.metrics
        group = service.group(subscription)
        self.consumer = self._bus.consumer(group, subscription.topic, subscription.threads)

    def run(self) -> None:
        unhurried = self._subscription.unhurried
        with suppress(OutageError):  # At shutdown. What is not committed will come again.
            while not self._stopping.is_set():
                if message := retry_outages(
                    partial(self.consumer.take, _TAKE_SECONDS), self._stopping
                ):
                    self._handle(message)
                    last = self._handle_gathered(message) if unhurried else message
                    retry_outages(partial(self.consumer.commit, last), self._stopping)

    def _handle_gathered(self, message: Message) -> Message:
        """Gives the last message that has been handled."""
        self._stopping.wait(_GATHER_SECONDS)
        for _ in range(_MOST_GATHERED):
            later = retry_outages(partial(self.consumer.following, message), self._stopping)
            if not later:
                break
            self._handle(message := later)
        return message

    def _handle(self, message: Message) -> None:
        structlog.contextvars.clear_contextvars()
        structlog.contextvars.bind_contextvars(service=self._service)
        retry_outages(partial(self._deliver, message), self._stopping)

    def _deliver(self, message: Message) -> None:
        try:
            event = part_of_run(message) if message.topic in STAGES else decode(message.value)
            if isinstance(event, EncodedBatch | End):
                structlog.contextvars.bind_contextvars(source=event.run.source, run=event.run.id)
            started = time.monotonic()
            self._subscription.handle(event)
            if isinstance(event, EncodedBatch):
                self._measure(event, time.monotonic() - started)
        except OutageError:
            raise
        except StookError as error:
            self._dead_letter(message, str(error))
        except Exception as error:
            log.exception("An event raised an error", key=message.key)
            self._dead_letter(message, f"{type(error).__name__}: {error}")

    def _measure(self, batch: EncodedBatch, seconds: float) -> None:
        stage, records = self._subscription.stage, batch.counts.passed
        self._metrics.records.labels(stage).inc(records)
        self._metrics.seconds.labels(stage).observe(seconds)
        log.info("Handled a batch", stage=stage, sequence=batch.sequence, records=records)

    def _dead_letter(self, message: Message, reason: str) -> None:
        # JSON cannot hold a lone surrogate, such as one from a file name that is not UTF-8.
        reason = reason.encode(errors="backslashreplace").decode()
        log.error("Giving up on an event", topic=message.topic, key=message.key, reason=reason)
        if message.topic is Topic.DEAD_LETTER:
            return
        place = f"{self._service}/{message.topic}/{message.partition}/{message.offset}"
        letter = DeadLetter(
            id=hashlib.sha256(f"{place}/{message.key}".encode()).hexdigest()[:12],
            service=self._service,
            topic=message.topic,
            event_key=message.key,
            # An event that is nearly at the limit would not fit inside another.
            event=message.value if len(message.value) < EVENT_BYTES * 0.9 else b"",
            reason=reason,
            at=datetime.now(UTC),
        )
        self._bus.publish(Topic.DEAD_LETTER, letter)
        self._metrics.dead_letters.inc()
        if message.topic in STAGES and (run := re.match(r"([\w-]+)/", message.key)):
            error = f"The {self._service} gave up on the event {message.key}: {reason}"
            self._bus.publish(Topic.RUNS, RunFailed(run[1], f"{error} (dead letter {letter.id})"))
