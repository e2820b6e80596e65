"""Consumes a Kafka topic as a member of a group.

Only the client's event loop touches the consumer's state.
"""

import asyncio
from collections import defaultdict, deque
from collections.abc import Awaitable, Callable, Iterable
from contextlib import suppress
from typing import Any

from aiokafka import AIOKafkaConsumer, ConsumerRebalanceListener, TopicPartition
from aiokafka.errors import CommitFailedError, IllegalStateError

from stook_records import Topic
from stook_records.limits import MIB
from stook_runtime.bus import Consumer, Message
from stook_runtime.bus.kafka.client import CALL_SECONDS, KafkaClient, cancelled, started, stopped
from stook_runtime.bus.kafka.parallelism import client_id

# The broker answers a fetch as soon as it has a message, so a long wait delays none.
FETCHING = {
    "enable_auto_commit": False,
    "auto_offset_reset": "earliest",
    "fetch_max_wait_ms": 3000,
    "consumer_timeout_ms": 3000,
}

_BUFFER_BYTES = MIB  # For each partition.
# A batch may wait through a long outage, so heartbeats, not polls, show that a consumer is alive.
_POLL_INTERVAL_MILLISECONDS = 24 * 3600 * 1000


class KafkaConsumer(Consumer):
    def __init__(
        self,
        client: KafkaClient,
        group: str,
        topic: Topic,
        threads: int,
        await_topic: Callable[[], Awaitable[object]],
    ) -> None:
        self._client = client
        self._await_topic = await_topic
        self._group = client.group(group)
        self._topic = topic
        self._options = client.options | {"client_id": client_id(threads)}
        self._name = client.topic(topic)
        self._member: Any = None
        self._fetched: defaultdict[int, deque[Message]] = defaultdict(deque)
        self._in_flight: set[int] = set()
        self._fetching: asyncio.Task[None] | None = None
        self._changed = asyncio.Event()
        self._is_interrupted = False

    def take(self, seconds: float) -> Message | None:
        return self._client.call(self._take(seconds), CALL_SECONDS + seconds)

    async def _take(self, seconds: float) -> Message | None:
        deadline = asyncio.get_running_loop().time() + seconds
        while not self._is_interrupted:
            self._keep_fetching()
            if message := self._next():
                return message
            self._changed.clear()
            try:
                async with asyncio.timeout_at(deadline):
                    await self._changed.wait()
            except TimeoutError:
                break
        return None

    def _keep_fetching(self) -> None:
        """Raises the error that has ended the fetching, if one has."""
        if self._fetching is None:
            self._fetching = asyncio.create_task(self._fetch())
            self._fetching.add_done_callback(lambda _: self._changed.set())
        elif self._fetching.done():
            ended, self._fetching = self._fetching, None
            ended.result()

    def _next(self) -> Message | None:
        for partition, waiting in self._fetched.items():
            if waiting and partition not in self._in_flight:
                self._in_flight.add(partition)
                # The partition goes to the back, so that a busy one cannot starve the rest.
                self._fetched[partition] = self._fetched.pop(partition)
                return self._pop(partition)
        return None

    def following(self, message: Message) -> Message | None:
        return self._client.call(self._following(message.partition))

    async def _following(self, partition: int) -> Message | None:
        return self._pop(partition) if self._fetched.get(partition) else None

    def _pop(self, partition: int) -> Message:
        message = self._fetched[partition].popleft()
        if len(self._fetched[partition]) <= 1:
            self._member.resume(TopicPartition(self._name, partition))
        return message

    async def _fetch(self) -> None:
        member = self._member = await asyncio.wait_for(self._join(), CALL_SECONDS)
        try:
            while True:
                fetched = await member.getmany(timeout_ms=60_000)
                for place in fetched.keys() & member.assignment():
                    waiting = self._fetched[place.partition]
                    waiting.extend(as_message(self._topic, each) for each in fetched[place])
                    # Only for a backlog: a partition that is resumed waits for the fetch under way.
                    if len(waiting) > 1 and sum(len(e.value) for e in waiting) > _BUFFER_BYTES:
                        member.pause(place)
                    self._changed.set()
        finally:
            self._member = None
            self._fetched.clear()
            await stopped(member)

    async def _join(self) -> Any:
        await self._await_topic()
        session = self._client.settings.kafka_session_seconds * 1000
        member = AIOKafkaConsumer(
            group_id=self._group,
            session_timeout_ms=int(session),
            heartbeat_interval_ms=int(session / 10),
            max_poll_interval_ms=_POLL_INTERVAL_MILLISECONDS,
            **FETCHING,
            **self._options,
        )
        # Subscribing after the start lets it return before the group has settled.
        await started(member)
        member.subscribe([self._name], listener=_ClearOnRebalance(self._fetched))
        return member

    def commit(self, message: Message) -> None:
        self._client.call(self._commit(message))

    async def _commit(self, message: Message) -> None:
        place = TopicPartition(self._name, message.partition)
        # If the partition has gone to another member, that one handles the message again.
        with suppress(CommitFailedError, IllegalStateError):
            if self._member and place in self._member.assignment():
                await self._member.commit({place: message.offset + 1})
        self._in_flight.discard(message.partition)
        self._changed.set()

    def interrupt(self) -> None:
        self._client.call(self._interrupt())

    async def _interrupt(self) -> None:
        self._is_interrupted = True
        self._changed.set()

    def close(self) -> None:
        self._client.call(self._leave())

    async def _leave(self) -> None:
        await self._interrupt()
        if self._fetching:
            await cancelled(self._fetching)


class _ClearOnRebalance(ConsumerRebalanceListener):  # type: ignore[misc]
    """After a rebalance, each partition is read again from its committed offset."""

    def __init__(self, fetched: dict[int, deque[Message]]) -> None:
        self._fetched = fetched

    def on_partitions_revoked(self, revoked: Iterable[TopicPartition]) -> None:
        self._fetched.clear()

    def on_partitions_assigned(self, assigned: Iterable[TopicPartition]) -> None:
        self._fetched.clear()


def as_message(topic: Topic, record: Any) -> Message:
    key = (record.key or b"").decode(errors="replace")
    headers = {name: (text or b"").decode(errors="replace") for name, text in record.headers}
    return Message(topic, record.partition, record.offset, key, record.value or b"", headers)
