"""Defines what a service consists of, and the context that it is given."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fastapi import APIRouter

from stook_records import Event, Progress, Topic
from stook_runtime.bundles import Bundles
from stook_runtime.bus import Bus
from stook_runtime.database import Database
from stook_runtime.http.router import Router
from stook_runtime.once import once
from stook_runtime.pipeline.encoded_batch import EncodedBatch
from stook_runtime.process.workers import Workers
from stook_runtime.settings import Settings

if TYPE_CHECKING:
    from stook_runtime.process.metrics import Metrics


@dataclass(frozen=True, slots=True)
class Context:
    """The database is the service's own; services in one process share the rest."""

    settings: Settings
    database: Database
    bus: Bus
    workers: Workers
    bundles: Bundles
    cache: Path
    stopping: threading.Event
    _metrics: Callable[[], "Metrics"] = field(default_factory=lambda: once(_new_metrics))

    @property
    def metrics(self) -> "Metrics":
        return self._metrics()


def _new_metrics() -> "Metrics":
    from stook_runtime.process.metrics import Metrics  # Most commands do without its library.

    return Metrics()


@dataclass(frozen=True, slots=True)
class Subscription:
    """`handle` may get an event twice. It raises `OutageError` to get the event again.

    From a stage's topic it gets an `EncodedBatch` or an `End`, and from any other an `Event`.

    One that is `unhurried` lets events gather for a moment after each, and commits them together.
    It suits a service that has no use for the `progress` events, which come several to a batch.
    """

    topic: Topic
    handle: Callable[[Any], None]
    threads: int = 1
    unhurried: bool = False

    @property
    def stage(self) -> str:
        return self.topic.partition(".")[2]


@dataclass(frozen=True, slots=True)
class PeriodicJob:
    """Work that every replica does at start, then at intervals, and as soon as `wake` is set.

    A new message on `topic` sets it too. However often it is set, the job pauses for
    `least_seconds` between two turns. With `only_serving`, only a server does it, and not a command
    that starts the services.
    """

    do: Callable[[], object]
    seconds: float
    only_serving: bool = False
    wake: threading.Event = field(default_factory=threading.Event)
    topic: Topic | None = None
    least_seconds: float = 0


@dataclass(frozen=True, slots=True)
class Check:
    """`probe` raises a `StookError` on a problem. A service is ready if its `vital` checks pass."""

    name: str
    probe: Callable[[], object]
    vital: bool = False


@dataclass(frozen=True, slots=True)
class Part:
    """`api` is served under `/api/v1/NAME`, and `feeds` and `pages` at the root.

    Every route declares its role with `needs`, except that pages have a sign-in of their own.
    `examples` has a value of each type in the API, for its OpenAPI document.
    """

    api: Sequence[Router] = ()
    examples: Sequence[object] = ()
    feeds: Router | None = None
    pages: APIRouter | None = None


@dataclass(frozen=True, slots=True)
class Work(Part):
    """What a service does in the background, with the routes that start that work."""

    subscriptions: Sequence[Subscription] = ()
    periodic_jobs: Sequence[PeriodicJob] = ()
    checks: Sequence[Check] = ()


class Service:
    """A service has three parts, since importing all of its code would make every command slow.

    `queries` shows what is stored, and `work` is what a run needs. `tools` has the rest, such as
    backups. The last two are given as functions, which do their own imports and are called once.
    """

    def __init__(
        self,
        name: str,
        context: Context,
        summary: str,
        queries: Part,
        work: Callable[[], Work],
        tools: Callable[[], Part],
    ) -> None:
        self.name = name
        self.context = context
        self.summary = summary
        self.work = once(work)
        self.tools = once(tools)
        self.parts: Sequence[Callable[[], Part]] = (lambda: queries, self.work, self.tools)

    @property
    def subscriptions(self) -> Sequence[Subscription]:
        return self.work().subscriptions

    @property
    def periodic_jobs(self) -> Sequence[PeriodicJob]:
        return self.work().periodic_jobs

    def group(self, subscription: Subscription) -> str:
        """The consumer group, such as `validator.harvested`."""
        return f"{self.name}.{subscription.stage}"


def chain_handlers(*handlers: Callable[[Event], None]) -> Callable[[Event], None]:
    """Combine handlers into one, since a service has only one consumer group for a topic."""

    def handle(event: Event) -> None:
        for each in handlers:
            each(event)

    return handle


def publish_batch(bus: Bus, topic: Topic, encoded: EncodedBatch) -> None:
    """Publish a batch, and a `Progress` event that says it has reached this topic."""
    bus.send(topic, encoded.key, encoded.data, encoded.headers)
    bus.publish(Topic.RUNS, Progress(encoded.run.id, topic, encoded.sequence, encoded.counts))
