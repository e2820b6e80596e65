"""Implements the bus on Kafka, for a cluster."""

import asyncio
import threading
import time
from collections.abc import AsyncIterator, Mapping
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from functools import partial

from aiokafka import AIOKafkaConsumer, AIOKafkaProducer, TopicPartition
from aiokafka.admin import AIOKafkaAdminClient
from aiokafka.errors import MessageSizeTooLargeError

from stook_records import EventError, Topic
from stook_records.errors import OutageError
from stook_runtime.bus import Bus, Consumer, Reader
from stook_runtime.bus.kafka.client import KafkaClient, cancelled, started, stopped
from stook_runtime.bus.kafka.consumer import KafkaConsumer
from stook_runtime.bus.kafka.parallelism import most_threads
from stook_runtime.bus.kafka.reader import Extents, KafkaReader
from stook_runtime.bus.kafka.topics import MESSAGE_BYTES, create_topics, partition_of
from stook_runtime.bus.kafka.watcher import watch
from stook_runtime.settings import Settings

_OFFSETS_SECONDS = 5
_RECOUNT_SECONDS = 15


class KafkaBus(Bus):
    """Connects at first use, so that a service can start while Kafka is unavailable."""

    def __init__(self, settings: Settings) -> None:
        self._client = KafkaClient(settings)
        self._connecting = asyncio.Lock()
        self._connections: tuple[AIOKafkaProducer, AIOKafkaConsumer] | None = None
        self._watchers: list[asyncio.Task[None]] = []
        self._threads, self._next_count = 0, 0.0

    async def _connect(self) -> tuple[AIOKafkaProducer, AIOKafkaConsumer]:
        """The producer, and a consumer that is only asked about offsets."""
        options = self._client.options
        async with self._connecting:
            if self._connections is None:
                async with self._admin() as admin:
                    await create_topics(self._client, admin)
                async with AsyncExitStack() as undo:
                    producer = await started(
                        AIOKafkaProducer(
                            enable_idempotence=True,
                            max_request_size=MESSAGE_BYTES,
                            partitioner=partition_of,
                            **options,
                        )
                    )
                    undo.push_async_callback(stopped, producer)
                    self._connections = producer, await started(AIOKafkaConsumer(**options))
                    undo.pop_all()
            return self._connections

    @asynccontextmanager
    async def _admin(self) -> AsyncIterator[AIOKafkaAdminClient]:
        admin = await started(AIOKafkaAdminClient(**self._client.options))
        try:
            yield admin
        finally:
            await stopped(admin)

    def send(
        self, topic: Topic, key: str, value: bytes, headers: Mapping[str, str] | None = None
    ) -> None:
        self._client.call(self._send(self._client.topic(topic), key, value, headers or {}))

    async def _send(self, name: str, key: str, value: bytes, headers: Mapping[str, str]) -> None:
        producer, _ = await self._connect()
        pairs = [(header, text.encode()) for header, text in headers.items()]
        try:
            await producer.send_and_wait(name, value, key.encode(), headers=pairs)
        except MessageSizeTooLargeError as error:
            raise EventError(
                f"Kafka refuses an event of {len(value):,} bytes. Set max.message.bytes of the "
                f"topic {name} to {MESSAGE_BYTES}."
            ) from error

    def consumer(self, group: str, topic: Topic, threads: int = 1) -> Consumer:
        return KafkaConsumer(self._client, group, topic, threads, partial(self._partitions, topic))

    def reader(self, topic: Topic) -> Reader:
        return KafkaReader(self._client, topic, self._extents)

    def watch(self, topic: Topic, arrived: threading.Event) -> None:
        async def start() -> asyncio.Task[None]:
            return asyncio.create_task(
                watch(self._client, topic, arrived, partial(self._partitions, topic))
            )

        self._watchers.append(self._client.call(start()))

    def parallelism(self, workers: int) -> int:
        if time.monotonic() >= self._next_count:
            self._next_count = time.monotonic() + _RECOUNT_SECONDS
            with suppress(OutageError):  # This user may not be allowed to list the groups.
                self._threads = self._client.call(self._most_threads(), _OFFSETS_SECONDS)
        return min(self._threads or workers, self._client.settings.kafka_partitions)

    async def _most_threads(self) -> int:
        async with self._admin() as admin:
            return await most_threads(self._client, admin)

    def _extents(self, topic: Topic) -> Extents:
        return self._client.call(self._ask_extents(topic), _OFFSETS_SECONDS)

    async def _partitions(self, topic: Topic) -> list[TopicPartition]:
        """Waits until a new topic shows. A consumer that joined sooner would get none of it."""
        producer, _ = await self._connect()
        name = self._client.topic(topic)
        return [TopicPartition(name, each) for each in sorted(await producer.partitions_for(name))]

    async def _ask_extents(self, topic: Topic) -> Extents:
        _, observer = await self._connect()
        places = await self._partitions(topic)
        starts, ends = await observer.beginning_offsets(places), await observer.end_offsets(places)
        return {place: range(starts[place], ends[place]) for place in places}

    def lag(self, group: str, topic: Topic) -> int:
        extents = self._extents(topic)
        done = self._client.call(self._committed(self._client.group(group)), _OFFSETS_SECONDS)
        return sum(len(range(max(e.start, done.get(p, 0)), e.stop)) for p, e in extents.items())

    async def _committed(self, group: str) -> dict[TopicPartition, int]:
        async with self._admin() as admin:
            offsets = await admin.list_consumer_group_offsets(group)
        return {place: committed.offset for place, committed in offsets.items()}

    def ping(self) -> None:
        self._extents(Topic.RULES)

    def close(self) -> None:
        for watcher in self._watchers:
            self._client.call(cancelled(watcher))
        for connection in self._connections or ():
            self._client.call(stopped(connection))
        self._client.close()
