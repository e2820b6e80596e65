"""The provider's routes that are about DPLA."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query

from stook_oai_provider.api import FeedName
from stook_oai_provider.dpla.comparing import Comparison, ComparisonRequest, compare
from stook_oai_provider.dpla.lookup import Lookup, look_up, verdict_on
from stook_oai_provider.dpla.preflight import Preflight, PreflightRequest, count_records, preflight
from stook_oai_provider.dpla.verdicts import Verdict
from stook_oai_provider.feeds import Feeds
from stook_records.errors import NotFoundError
from stook_runtime.actors import Actor
from stook_runtime.paging import Text
from stook_runtime.settings import Settings
from stook_runtime.tasks.api import TaskId
from stook_runtime.tasks.queue import Task, Tasks

Identifier = Annotated[Text, Query(min_length=1, examples=["oai:hub.example.org:maps:17"])]


def dpla_routes(feeds: Feeds, tasks: Tasks, settings: Settings) -> APIRouter:
    router = APIRouter()
    begin_preflight = tasks.offer(
        "preflight", PreflightRequest, partial(preflight, feeds, settings)
    )
    begin_comparison = tasks.offer("comparison", ComparisonRequest, partial(compare, feeds))

    def result_of(kind: str, task: str) -> object:
        found = tasks.get(task)
        if found.kind != kind or found.result is None:
            raise NotFoundError(f"The task {task} is not a {kind} that is done.")
        return found.result

    @router.post("/preflights", status_code=202)
    def start_preflight(request: PreflightRequest, actor: Actor) -> Task:
        """Find what DPLA would reject or warn about. The task's result is a `Preflight`."""
        count_records(feeds, request)
        return begin_preflight(request, actor)

    @router.get("/preflights/{task}")
    def get_preflight(task: TaskId) -> Preflight:
        """The summary. The task's output has every record."""
        return Preflight.model_validate(result_of("preflight", task))

    @router.post("/comparisons", status_code=202)
    def start_comparison(request: ComparisonRequest, actor: Actor) -> Task:
        """Compare a feed with a bulk download. The task's result is a `Comparison`."""
        feeds.read(request.feed, lambda view: None)
        return begin_comparison(request, actor)

    @router.get("/comparisons/{task}")
    def get_comparison(task: TaskId) -> Comparison:
        """The summary. The task's output has every record that is not the same."""
        return Comparison.model_validate(result_of("comparison", task))

    @router.get("/feeds/{feed}/verdict")
    def get_verdict(feed: FeedName, identifier: Identifier) -> Verdict:
        """What DPLA will make of one record, and the id that it will give it."""
        return verdict_on(feeds, feed, identifier)

    @router.get("/feeds/{feed}/lookup")
    def look_up_record(feed: FeedName, identifier: Identifier) -> Lookup:
        """Ask DPLA's API for one record, by our identifier or DPLA's id."""
        return look_up(feeds, settings, feed, identifier)

    return router
