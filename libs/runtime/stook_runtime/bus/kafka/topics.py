"""Creates the missing Kafka topics, and chooses each message's partition.

Existing topics keep the settings that their operators gave them.
"""

from typing import Any

from aiokafka.admin import NewTopic
from aiokafka.errors import TopicAlreadyExistsError, for_code
from aiokafka.partitioner import DefaultPartitioner

from stook_records import Topic
from stook_records.limits import EVENT_BYTES, MIB
from stook_records.topics import STAGES
from stook_runtime.bus.kafka.client import KafkaClient

MESSAGE_BYTES = EVENT_BYTES + 2 * MIB

_DAY_MILLISECONDS = 86_400_000
_BROKER_DEFAULT = -1


async def create_topics(client: KafkaClient, admin: Any) -> None:
    existing = await admin.list_topics()
    missing = [_describe(client, topic) for topic in Topic if client.topic(topic) not in existing]
    if missing:
        reply = await admin.create_topics(missing)
        for name, code, *_ in reply.topic_errors:
            if code not in (0, TopicAlreadyExistsError.errno):
                raise for_code(code)(f"making the topic {name}")


def partition_of(key: bytes, partitions: list[int], available: list[int]) -> int:
    """A run's batches go to the partitions in turn. With so few on the topics at once, a hash would
    often leave one replica idle and another with several.
    """
    run, _, sequence = key.partition(b"/")
    stem, step = (run, int(sequence[-9:])) if sequence.isdigit() else (key, 0)
    first = partitions.index(DefaultPartitioner()(stem, partitions, available))
    return partitions[(first + step) % len(partitions)]


def _describe(client: KafkaClient, topic: Topic) -> NewTopic:
    configs = {"max.message.bytes": str(MESSAGE_BYTES)}
    if topic.compacted:
        configs["cleanup.policy"] = "compact"
    else:
        configs["retention.ms"] = str(int(client.settings.retention_days * _DAY_MILLISECONDS))
    partitions = client.settings.kafka_partitions if topic in STAGES else 1
    return NewTopic(client.topic(topic), partitions, _BROKER_DEFAULT, {}, configs)
