"""The harvester's routes."""

from fastapi import APIRouter
from pydantic import BaseModel, ConfigDict, Field

from stook_harvester.runs import Runs, RunStatus, RunWarning
from stook_harvester.sources import Sources, SourceStatus
from stook_records import Topic
from stook_runtime.paging import Page, Text, Window


class RunRequest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    full: bool = Field(False, description="Harvest every record, changed or not")


def routes(sources: Sources, runs: Runs) -> APIRouter:
    router = APIRouter()

    @router.get("/sources")
    def list_sources(window: Window) -> Page[SourceStatus]:
        return sources.page(window)

    @router.get("/sources/{source}")
    def get_source(source: Text) -> SourceStatus:
        return sources.status(source)

    @router.post("/sources/{source}/runs", status_code=202)
    def start_run(source: Text, request: RunRequest | None = None) -> RunStatus:
        """Check the source's file and rules, and start to harvest it through to `dev`."""
        return sources.run(source, full=bool(request and request.full))

    @router.post("/sources/{source}/replays", status_code=202)
    def start_replay(source: Text) -> RunStatus:
        """Start a run of the last harvest through today's rules, without asking the source."""
        return sources.replay(source, Topic.HARVESTED)

    @router.get("/runs")
    def list_runs(window: Window, source: Text | None = None) -> Page[RunStatus]:
        """The newest first."""
        return runs.page(source, window)

    @router.get("/runs/{run}")
    def get_run(run: Text) -> RunStatus:
        return runs.status(run)

    @router.get("/runs/{run}/warnings")
    def list_warnings(run: Text, window: Window) -> Page[RunWarning]:
        return runs.warnings(run, window)

    return router
