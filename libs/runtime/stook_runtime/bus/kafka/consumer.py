"""Consumes a Kafka topic as a member of a group.

Only the client's event loop touches the consumer's state.
"""

import asyncio
from collections import defaultdict, deque
from collections.abc import Awaitable, Callable, Iterable
from contextlib import suppress
from typing import Any

from aiokafka import AIOKafkaConsumer, ConsumerRebalanceListener, TopicPartition
from aiokafka.errors import CommitFailedError, IllegalStateError, KafkaError

from stook_records import Topic
from stook_runtime.bus import Consumer, Message
from stook_runtime.bus.kafka.client import CALL_SECONDS, KafkaClient, started, stopped

FETCHING = {"enable_auto_commit": False, "auto_offset_reset": "earliest", "fetch_max_wait_ms": 200}

# A batch may wait through a long outage, so heartbeats, not polls, show that a consumer is alive.
_POLL_INTERVAL_MILLISECONDS = 24 * 3600 * 1000


class KafkaConsumer(Consumer):
    def __init__(
        self,
        client: KafkaClient,
        group: str,
        topic: Topic,
        make_topics: Callable[[], Awaitable[object]],
    ) -> None:
        self._client = client
        self._make_topics = make_topics
        self._group = client.group(group)
        self._topic = topic
        self._name = client.topic(topic)
        self._member: Any = None
        self._fetched: defaultdict[int, deque[Message]] = defaultdict(deque)
        self._in_flight: set[int] = set()
        self._taking = asyncio.Lock()

    def take(self, seconds: float) -> Message | None:
        return self._client.call(self._take(seconds), CALL_SECONDS + seconds)

    async def _take(self, seconds: float) -> Message | None:
        deadline = asyncio.get_running_loop().time() + seconds
        while (message := self._next()) is None:
            left = deadline - asyncio.get_running_loop().time()
            if left <= 0:
                break
            if self._taking.locked():  # Another thread is fetching for all.
                await asyncio.sleep(min(left, 0.05))
            else:
                async with self._taking:
                    await self._fetch(min(left, 0.25))
        return message

    def _next(self) -> Message | None:
        for partition, waiting in self._fetched.items():
            if waiting and partition not in self._in_flight:
                self._in_flight.add(partition)
                message = waiting.popleft()
                # The partition goes to the back, so that a busy one cannot starve the rest.
                self._fetched[partition] = self._fetched.pop(partition)
                if not waiting:
                    self._member.resume(TopicPartition(self._name, partition))
                return message
        return None

    async def _fetch(self, seconds: float) -> None:
        self._member = self._member or await self._join()
        try:
            fetched = await self._member.getmany(timeout_ms=seconds * 1000)
        except KafkaError:
            await self._leave()
            raise
        for place in fetched.keys() & self._member.assignment():
            self._fetched[place.partition].extend(
                as_message(self._topic, r) for r in fetched[place]
            )
            self._member.pause(place)  # Until these are taken, so that memory stays bounded.

    async def _join(self) -> Any:
        await self._make_topics()
        session = self._client.settings.kafka_session_seconds * 1000
        member = AIOKafkaConsumer(
            group_id=self._group,
            session_timeout_ms=int(session),
            heartbeat_interval_ms=int(session / 10),
            max_poll_interval_ms=_POLL_INTERVAL_MILLISECONDS,
            **FETCHING,
            **self._client.options,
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

    def close(self) -> None:
        self._client.call(self._leave())

    async def _leave(self) -> None:
        member, self._member = self._member, None
        self._fetched.clear()
        await stopped(member)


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
