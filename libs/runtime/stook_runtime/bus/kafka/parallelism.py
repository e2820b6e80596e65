"""Finds how many batches the replicas of a stage can handle at once.

Each consumer says in its client id how many threads it has, and Kafka lists a group's members.
"""

import re
from typing import Any

from stook_records.topics import STAGES
from stook_runtime.bus.kafka.client import KafkaClient


def client_id(threads: int) -> str:
    return f"stook-{threads}-threads"


async def most_threads(client: KafkaClient, admin: Any) -> int:
    """The threads of the stage that has most, over all its replicas."""
    stages = tuple(f".{topic.partition('.')[2]}" for topic in STAGES)
    names = (name for name, *_ in await admin.list_consumer_groups())
    ours = [name for name in names if name.startswith(client.group("")) and name.endswith(stages)]
    totals = [0]
    for reply in await admin.describe_consumer_groups(ours):
        for group in reply.to_object()["groups"]:
            totals.append(sum(_threads(member["client_id"]) for member in group["members"]))
    return max(totals)


def _threads(name: str) -> int:
    found = re.fullmatch(r"stook-(\d+)-threads", name)
    return int(found[1]) if found else 1
