"""The harvester's routes for sources and runs."""

from datetime import UTC, datetime, timedelta
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Path
from pydantic import BaseModel, ConfigDict, Field

from stook_harvester.runs.status import Note, RunStatus
from stook_harvester.runs.store import Runs, RunWarning
from stook_harvester.sources.status import Sources, SourceStatus
from stook_records import Record, Topic, asyncapi
from stook_runtime.http.paging import Page, RunId, Text, Window

SourceName = Annotated[Text, Path(examples=["maps"])]


class RunRequest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    full: bool = Field(False, description="Harvest and process every record, changed or not")
    limit: int | None = Field(
        None, ge=1, lt=2**31, description="Try this many records, and publish none"
    )


class ReplayRequest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    start: Literal["harvested", "filtered", "transformed", "validated"] = Field(
        "harvested", alias="from", description="The topic to start at"
    )


_AT = datetime(2026, 1, 5, 9, 30, tzinfo=UTC)
_RUN = RunStatus(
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
EXAMPLES = [
    _RUN,
    SourceStatus(source="maps", organization="Example University", kind="oai", last_run=_RUN),
    RunWarning(None, "The records have no ids, so each is named by a hash of its content."),
    Record("oai:example.edu:7", "<dc><title>A map of the river</title></dc>"),
    RunRequest(full=True, limit=None),
    ReplayRequest.model_validate({"from": "transformed"}),
]


def routes(sources: Sources, runs: Runs) -> APIRouter:
    router = APIRouter()

    @router.get("/sources")
    def list_sources(window: Window) -> Page[SourceStatus]:
        return sources.page(window)

    @router.get("/sources/{source}")
    def get_source(source: SourceName) -> SourceStatus:
        return sources.status(source)

    @router.post("/sources/{source}/runs", status_code=202)
    def start_run(source: SourceName, request: RunRequest | None = None) -> RunStatus:
        """Check the source's file and rules, and start to harvest it through to `dev`."""
        return sources.run(source, request.full, request.limit) if request else sources.run(source)

    @router.post("/sources/{source}/replays", status_code=202)
    def start_replay(source: SourceName, request: ReplayRequest | None = None) -> RunStatus:
        """Start a run of the last harvest through today's rules, without asking the source."""
        return sources.replay(source, Topic[request.start.upper()] if request else Topic.HARVESTED)

    @router.get("/sources/{source}/harvested")
    def index_harvest(source: SourceName) -> RunStatus:
        """The run that has the last harvest as it came, for the indexer to search and analyse.

        The first request starts it. It is in no list of runs, and in no feed.
        """
        return sources.index_harvest(source)

    @router.get("/sources/{source}/record")
    def get_harvested_record(source: SourceName, record: Text) -> Record:
        """A record of the last harvest, as the rules see it."""
        return sources.record(source, record)

    @router.get("/runs")
    def list_runs(window: Window, source: Text | None = None) -> Page[RunStatus]:
        """The newest first."""
        return runs.page(source, window)

    @router.get("/runs/{run}")
    def get_run(run: RunId) -> RunStatus:
        return runs.status(run)

    @router.post("/runs/{run}/stop", status_code=202)
    def stop_run(run: RunId) -> RunStatus:
        """The run soon ends as `stopped` and publishes nothing, unless it is done first."""
        return sources.stop(run)

    @router.get("/runs/{run}/warnings")
    def list_warnings(run: RunId, window: Window) -> Page[RunWarning]:
        return runs.warnings(run, window)

    @router.get("/asyncapi.json")
    def describe_events() -> dict[str, Any]:
        """Every topic and event, as AsyncAPI 3.0. Needs no token."""
        return asyncapi.document()

    return router
