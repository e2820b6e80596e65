"""What a service is given, and what it consists of."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from fastapi import APIRouter

from stook_records import Batch, End, Event, EventError, Progress, Topic
from stook_runtime.bundles import Bundles
from stook_runtime.bus import Bus
from stook_runtime.database import Database
from stook_runtime.settings import Settings
from stook_runtime.workers import Workers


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


@dataclass(frozen=True, slots=True)
class Subscription:
    """`handle` may get an event twice. It raises `OutageError` to get it again."""

    topic: Topic
    handle: Callable[[Event], None]
    threads: int = 1


@dataclass(frozen=True, slots=True)
class Chore:
    """Work done at start and then at intervals, by every replica."""

    do: Callable[[], None]
    seconds: float


@dataclass(frozen=True, slots=True)
class Service:
    """`api` is served under `/api/v1/NAME`, and `public` at the root."""

    name: str
    summary: str
    api: APIRouter
    public: APIRouter | None = None
    subscriptions: Sequence[Subscription] = ()
    chores: Sequence[Chore] = ()


def stage(
    context: Context, source: Topic, target: Topic, process: Callable[[Batch], Batch]
) -> Subscription:
    """Carry every batch of every run, and its end marker, from one topic to the next."""

    def handle(event: Event) -> None:
        event = part_of_run(event, source)
        if isinstance(event, Batch):
            pass_on(context.bus, target, process(event))
        else:
            context.bus.publish(target, event)

    return Subscription(source, handle, threads=context.workers.count)


def part_of_run(event: Event, topic: Topic) -> Batch | End:
    if isinstance(event, Batch | End):
        return event
    raise EventError(f"An event of type {event.type} does not belong in {topic}.")


def pass_on(bus: Bus, topic: Topic, batch: Batch) -> None:
    """Publish a batch, and the news that it has come this far."""
    bus.publish(topic, batch)
    bus.publish(Topic.RUNS, Progress(batch.run.id, topic, batch.sequence, batch.counts))
