"""Waits for a Kafka topic's new messages, outside any consumer group."""

import asyncio
import threading
from collections.abc import Awaitable, Callable
from contextlib import suppress

from aiokafka import AIOKafkaConsumer
from aiokafka.errors import KafkaError

from stook_records import Topic
from stook_runtime.bus.kafka.client import KafkaClient, started, stopped
from stook_runtime.bus.kafka.consumer import FETCHING

_RETRY_SECONDS = 1


async def watch(
    client: KafkaClient,
    topic: Topic,
    arrived: threading.Event,
    await_topic: Callable[[], Awaitable[object]],
) -> None:
    """Goes on through outages, until it is cancelled."""
    while True:
        with suppress(KafkaError, OSError):
            await await_topic()
            name = client.topic(topic)
            consumer = await started(AIOKafkaConsumer(name, **FETCHING, **client.options))
            try:
                await consumer.seek_to_end()
                while True:
                    arrived.set()  # The first time, for what came before the seek.
                    await consumer.getone()
            finally:
                await stopped(consumer)
        await asyncio.sleep(_RETRY_SECONDS)
