"""Declares the routes for DPLA preflights, comparisons and lookups."""

from dataclasses import asdict
from functools import partial
from typing import Annotated

from fastapi import Query

from stook_client.models.oai_provider.dpla_comparison import (
    Comparison,
    ComparisonRequest,
    Difference,
    Lookup,
    Match,
    UploadedFile,
)
from stook_client.models.oai_provider.preflight import (
    Instance,
    Preflight,
    PreflightRequest,
    Tally,
    Verdict,
)
from stook_client.models.tasks import Task, Upload
from stook_client.models.values import Text
from stook_dpla.reasons import REASONS, remark
from stook_dpla.verdicts import dpla_id
from stook_oai_provider.api import FeedName
from stook_oai_provider.dpla.comparison.lookup import look_up, verdict_on
from stook_oai_provider.dpla.comparison.task import compare
from stook_oai_provider.dpla.preflight import count_records, preflight
from stook_oai_provider.ledger.feeds import Feeds
from stook_runtime.http.actors import Actor
from stook_runtime.http.roles import needs
from stook_runtime.http.router import Router
from stook_runtime.settings import Settings
from stook_runtime.tasks.api import TaskId
from stook_runtime.tasks.queue import Tasks

Identifier = Annotated[Text, Query(min_length=1, examples=["oai:hub.example.org:maps:17"])]

_OURS = "oai:hub.example.org:maps:17"
_THEIRS = dpla_id(_OURS, None)
_TITLE = Difference("title", "Mill Street, 1911", "Mill Street")
_UPLOAD = Upload(id="5f0c9a31" * 4, parts=1)

DPLA_EXAMPLES = [
    PreflightRequest(source="maps"),
    Preflight(
        source="maps",
        environment="dev",
        records=1180,
        rejected=1,
        clean=1179,
        reasons=[
            Tally(**asdict(REASONS["no-rights"]), records=1, first=[Instance(_OURS, _THEIRS, "")])
        ],
    ),
    Verdict(_OURS, _THEIRS, True, [remark("no-rights")]),
    ComparisonRequest(files=[UploadedFile(name="part-00000.gz", upload=_UPLOAD)]),
    Comparison(
        feed="prod",
        items=1180,
        counts={"same": 1179, "differs": 1, "missing": 0, "removed": 0, "unknown": 0},
        fields={"title": 1},
        first=[Match("differs", _OURS, _THEIRS, "maps", None, [_TITLE])],
    ),
    Lookup(
        _THEIRS,
        _OURS,
        "differs",
        f"https://dp.la/item/{_THEIRS}",
        {"title": [_TITLE.theirs]},
        [_TITLE],
    ),
]


def dpla_routes(feeds: Feeds, tasks: Tasks, settings: Settings) -> Router:
    router = Router()
    begin_preflight = tasks.offer(
        "preflight", PreflightRequest, partial(preflight, feeds, settings)
    )
    begin_comparison = tasks.offer("dpla-comparison", ComparisonRequest, partial(compare, feeds))

    @router.post("/preflights", status_code=202)
    @needs("editor")
    def start_preflight(request: PreflightRequest, actor: Actor) -> Task:
        """Find what DPLA would reject or warn about. The task's result is a `Preflight`."""
        count_records(feeds, request)
        return begin_preflight(request, actor)

    @router.get("/preflights/{task}")
    @needs("viewer")
    def get_preflight(task: TaskId) -> Preflight:
        """The summary. The task's output has every record."""
        return tasks.result(task, "preflight", Preflight)

    @router.post("/dpla-comparisons", status_code=202)
    @needs("editor")
    def start_comparison(request: ComparisonRequest, actor: Actor) -> Task:
        """Compare a feed with a bulk download. The task's result is a `Comparison`."""
        feeds.read(request.feed, lambda view: None)
        return begin_comparison(request, actor)

    @router.get("/dpla-comparisons/{task}")
    @needs("viewer")
    def get_comparison(task: TaskId) -> Comparison:
        """The summary. The task's output has every record that is not the same."""
        return tasks.result(task, "dpla-comparison", Comparison)

    @router.get("/feeds/{feed}/verdict")
    @needs("viewer")
    def get_verdict(feed: FeedName, identifier: Identifier) -> Verdict:
        """What DPLA will make of one record, and the id that it will give it."""
        return verdict_on(feeds, feed, identifier)

    @router.get("/feeds/{feed}/lookup")
    @needs("viewer")
    def look_up_record(feed: FeedName, identifier: Identifier) -> Lookup:
        """Ask DPLA's API for one record, by our identifier or DPLA's id."""
        return look_up(feeds, settings, feed, identifier)

    return router
