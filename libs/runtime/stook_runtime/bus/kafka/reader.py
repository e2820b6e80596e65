"""Reads all of a Kafka topic, outside any consumer group."""

from collections.abc import Callable, Iterator
from typing import Any

from aiokafka import AIOKafkaConsumer, TopicPartition

from stook_records import Topic
from stook_runtime.bus import Message, Reader
from stook_runtime.bus.kafka.client import KafkaClient, started, stopped
from stook_runtime.bus.kafka.consumer import FETCHING, as_message

Extents = dict[TopicPartition, range]

# After a seek, the next fetch waits for the one before it.
_FETCHING = FETCHING | {"fetch_max_wait_ms": 10}


class KafkaReader(Reader):
    def __init__(
        self, client: KafkaClient, topic: Topic, extents: Callable[[Topic], Extents]
    ) -> None:
        self._client = client
        self._topic = topic
        self._extents = extents
        self._consumer: Any = None
        self._read: dict[TopicPartition, int] = {}

    def catch_up(self) -> Iterator[Message]:
        for place, extent in self._extents(self._topic).items():
            while (start := max(self._read.get(place, 0), extent.start)) < extent.stop:
                records, position = self._client.call(self._fetch(place, start))
                for record in records:
                    self._read[place] = record.offset + 1
                    yield as_message(self._topic, record)
                self._read[place] = position

    async def _fetch(self, place: TopicPartition, start: int) -> tuple[list[Any], int]:
        consumer = self._consumer = self._consumer or await started(
            AIOKafkaConsumer(**_FETCHING, **self._client.options)
        )
        if consumer.assignment() != {place}:
            consumer.assign([place])
        consumer.seek(place, start)
        consumer.resume(place)
        records: list[Any] = []
        # Offsets have gaps, so the position may move on with no record to show for it.
        while not records and await consumer.position(place) == start:
            records = (await consumer.getmany(place, timeout_ms=200)).get(place, [])
        consumer.pause(place)
        return records, await consumer.position(place)

    def close(self) -> None:
        self._client.call(stopped(self._consumer))
