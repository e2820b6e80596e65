"""Declares the routes that start a comparison of two feeds and show its result."""

from functools import partial

from stook_client.models.harvester.feed_comparison import (
    Comparison,
    ComparisonRequest,
    Feed,
    FieldTotal,
)
from stook_client.models.tasks import Task
from stook_harvester.feed_comparison.task import compare
from stook_harvester.hub import Hub
from stook_runtime.http.actors import Actor
from stook_runtime.http.roles import needs
from stook_runtime.http.router import Router
from stook_runtime.service import Context
from stook_runtime.tasks.api import TaskId
from stook_runtime.tasks.queue import Tasks

COMPARISON_EXAMPLES = [
    ComparisonRequest(
        old=Feed(url="https://old.example.org/oai"),
        new=Feed(url="https://hub.example.org/oai"),
        ignore=["dc_date"],
    ),
    Comparison(
        same=1179,
        changed=1,
        fields=[FieldTotal("dc_type", "changed", 1, "oai:hub.example.org:maps:7", "Map", "Image")],
    ),
]


def comparison_routes(context: Context, hub: Hub, tasks: Tasks) -> Router:
    router = Router()
    begin = tasks.offer("feed-comparison", ComparisonRequest, partial(compare, context, hub))

    @router.post("/feed-comparisons", status_code=202)
    @needs("editor")
    def start_comparison(request: ComparisonRequest, actor: Actor) -> Task:
        """Harvest two feeds and compare them. The task's result is a `Comparison`."""
        return begin(request, actor)

    @router.get("/feed-comparisons/{task}")
    @needs("viewer")
    def get_comparison(task: TaskId) -> Comparison:
        """The summary. The task's output has every difference."""
        return tasks.result(task, "feed-comparison", Comparison)

    return router
