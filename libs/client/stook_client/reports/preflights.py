"""Finds the preflights that are still true of what a promotion would publish."""

from collections.abc import Iterable

from pydantic_core import to_json

from stook_client.client import Client
from stook_client.models.indexer.environments import Move
from stook_client.models.oai_provider.preflight import PreflightRequest
from stook_client.models.tasks import Task
from stook_client.routes import read_reply

_RECENT_TASKS = 200


def current_preflights(client: Client, moves: Iterable[Move]) -> dict[str, Task]:
    """Returns each source's newest preflight of dev, if it began after the run to promote ended."""
    finished = {e.source: client.harvester.run(e.run).finished for e in moves if e.run}
    preflights = {}
    for task in reversed(client.oai_provider.tasks.all().first(_RECENT_TASKS)):
        if task.kind != "preflight":
            continue
        request = read_reply(PreflightRequest, to_json(task.request), f"The task {task.id}")
        if request.environment == "dev" and request.source in finished:
            ended = finished[request.source]
            if not ended or task.created > ended:
                preflights[request.source] = task
    return preflights
