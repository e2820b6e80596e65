"""The harvester's routes."""

from collections.abc import Callable
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Path
from pydantic import BaseModel, ConfigDict, Field

from stook_harvester.alerts.outbox import Outbox, Undelivered
from stook_harvester.dead_letters import DeadLetters, Letter
from stook_harvester.probing import Probe, ProbeRequest
from stook_harvester.runs import Runs, RunWarning
from stook_harvester.sources import Sources, SourceStatus
from stook_harvester.statuses import RunStatus
from stook_records import Record, Topic, asyncapi
from stook_runtime.paging import Page, RunId, Text, Window

SourceName = Annotated[Text, Path(examples=["maps"])]
LetterId = Annotated[Text, Path(examples=["d41c07a9be52"])]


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


def routes(
    sources: Sources,
    runs: Runs,
    letters: DeadLetters,
    outbox: Outbox,
    probe: Callable[[ProbeRequest], Probe],
) -> APIRouter:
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

    @router.post("/probes")
    def probe_provider(request: ProbeRequest) -> Probe:
        """Ask an OAI-PMH provider what it has. Nothing is stored."""
        return probe(request)

    @router.post("/alerts/flush")
    def flush_alerts() -> list[Undelivered]:
        """Send the alerts that are due now, and list those that still wait."""
        return outbox.flush()

    @router.get("/dead-letters")
    def list_dead_letters(window: Window) -> Page[Letter]:
        """Those that have been neither sent again nor discarded."""
        return letters.page(window)

    @router.post("/dead-letters/{letter}/resend")
    def resend_dead_letter(letter: LetterId) -> Letter:
        return letters.close(letter, resend=True)

    @router.delete("/dead-letters/{letter}")
    def discard_dead_letter(letter: LetterId) -> Letter:
        return letters.close(letter, resend=False)

    @router.get("/asyncapi.json")
    def describe_events() -> dict[str, Any]:
        """Every topic and event, as AsyncAPI 3.0. Needs no token."""
        return asyncapi.document()

    return router
