"""Declares the routes that start, stop and show runs."""

from datetime import UTC, datetime, timedelta
from typing import TYPE_CHECKING, Any

from stook_client.models.harvester.runs import (
    DownstreamRequest,
    Note,
    ReplayRequest,
    RunRequest,
    RunsRequest,
    RunStart,
    RunStatus,
    RunWarning,
)
from stook_client.models.paging import Page
from stook_client.models.values import Text
from stook_harvester.runs.store import Runs
from stook_records import Topic, asyncapi
from stook_runtime.http.paging import Window
from stook_runtime.http.parameters import RunId, SourceName
from stook_runtime.http.roles import needs
from stook_runtime.http.router import Router

if TYPE_CHECKING:
    from stook_harvester.runs.run_order import RunOrder
    from stook_harvester.runs.starter import RunStarter

_AT = datetime(2026, 1, 5, 9, 30, tzinfo=UTC)
RUN_EXAMPLE = RunStatus(
    source="maps",
    run="20260105-093000-4be1a7",
    status="done",
    error=None,
    harvested=1200,
    duplicates=2,
    rejected=17,
    failed=1,
    published=1180,
    deleted=4,
    warnings=0,
    fetched=1204,
    settled=1200,
    waiting=None,
    since="2026-01-03T09:30:00Z",
    same_as=None,
    limit=None,
    analysis=False,
    scheduled=False,
    promotion=None,
    replay_from=None,
    expired=False,
    bundle="9c" * 32,
    started=_AT,
    finished=_AT + timedelta(seconds=12),
    notes=[Note("The first run with the new stylesheet.", "catalogue", _AT)],
)
RUN_EXAMPLES = [
    RUN_EXAMPLE,
    RunWarning(None, "The records have no ids, so each is named by a hash of its content."),
    DownstreamRequest(full=True),
    RunsRequest(sources=["maps"], downstream=True, full=False, limit=None, enough=None),
    RunStart(source="maps", outcome="started", run=RUN_EXAMPLE),
    RunRequest(full=True, limit=None),
    ReplayRequest.model_validate({"from": "transformed"}),
]


def start_routes(starter: "RunStarter", order: "RunOrder") -> Router:
    router = Router()

    @router.post("/sources/{source}/runs", status_code=202)
    @needs("editor")
    def start_run(source: SourceName, request: RunRequest | None = None) -> RunStatus:
        """Check the source's file and rules, and start to harvest it through to `dev`."""
        return starter.run(source, request.full, request.limit) if request else starter.run(source)

    @router.post("/sources/{source}/downstream-runs", status_code=202)
    @needs("editor")
    def start_downstream_runs(
        source: SourceName, request: DownstreamRequest | None = None
    ) -> list[RunStatus]:
        """Start a run of the source and of all that is derived from it, or else of none.

        Each waits for those of its inputs, and is stopped if one of them does not end as done.
        """
        return order.start_downstream(source, bool(request and request.full))

    @router.post("/sources/{source}/replays", status_code=202)
    @needs("editor")
    def start_replay(source: SourceName, request: ReplayRequest | None = None) -> RunStatus:
        """Start a run of the last harvest through today's rules, without asking the source."""
        return starter.replay(source, Topic[request.start.upper()] if request else Topic.HARVESTED)

    @router.get("/sources/{source}/harvested")
    @needs("viewer")
    def index_harvest(source: SourceName) -> RunStatus:
        """The run that has the last harvest as it came, for the indexer to search and analyse.

        The first request starts it. It is in no list of runs, and in no feed.
        """
        return starter.index_harvest(source)

    @router.post("/runs", status_code=202)
    @needs("editor")
    def start_runs(request: RunsRequest) -> list[RunStart]:
        """Start runs of several sources. A derived source waits for the sources that it depends on.

        A mistake in one source stops only that source and those that depend on it.
        """
        return order.start(request)

    @router.post("/runs/{run}/stop", status_code=202)
    @needs("editor")
    def stop_run(run: RunId) -> RunStatus:
        """The run soon ends as `stopped` and publishes nothing, unless it is done first."""
        return starter.stop(run)

    return router


def run_routes(runs: Runs) -> Router:
    router = Router()

    @router.get("/runs")
    @needs("viewer")
    def list_runs(window: Window, source: Text | None = None) -> Page[RunStatus]:
        """The newest first."""
        return runs.page(source, window)

    @router.get("/runs/{run}")
    @needs("viewer")
    def get_run(run: RunId) -> RunStatus:
        return runs.status(run)

    @router.get("/runs/{run}/warnings")
    @needs("viewer")
    def list_warnings(run: RunId, window: Window) -> Page[RunWarning]:
        return runs.warnings(run, window)

    @router.get("/asyncapi.json")
    @needs(None)
    def describe_events() -> dict[str, Any]:
        """Every topic and event, as AsyncAPI 3.0. Needs no token."""
        return asyncapi.document()

    return router
