"""Declares the routes that clone, move, rename and delete sources, and that add notes."""

from typing import Annotated

from fastapi import Path

from stook_client.models.harvester.runs import RunStatus
from stook_client.models.harvester.sources import (
    Alteration,
    NameRequest,
    NoteRequest,
    OrganizationRequest,
    SourceStatus,
)
from stook_client.models.values import Text
from stook_harvester.runs.store import Runs
from stook_harvester.sources.lifecycle.rename_delete import AlterationCoordinator
from stook_harvester.sources.lifecycle.source_files import SourceFiles
from stook_harvester.sources.status import Sources
from stook_runtime.http.actors import Actor
from stook_runtime.http.parameters import RunId, SourceName
from stook_runtime.http.roles import needs
from stook_runtime.http.router import Router

_ALTERATION = "20260105-101500-9d3e02"


LIFECYCLE_EXAMPLES = [
    NameRequest(name="atlases"),
    OrganizationRequest(organization="Example College"),
    NoteRequest(text="The library moves to a new system in June."),
    Alteration(
        id=_ALTERATION,
        source="maps",
        new_name="atlases",
        actor="catalogue",
        status="done",
        error=None,
    ),
]


def lifecycle_routes(
    sources: Sources, runs: Runs, files: SourceFiles, alterations: AlterationCoordinator
) -> Router:
    router = Router()

    @router.post("/sources/{source}/clones", status_code=201)
    @needs("editor")
    def clone_source(source: SourceName, request: NameRequest) -> SourceStatus:
        """A new source with the same settings, and no runs."""
        files.clone(source, request.name)
        return sources.status(request.name)

    @router.post("/sources/{source}/moves")
    @needs("editor")
    def move_source(source: SourceName, request: OrganizationRequest) -> SourceStatus:
        """Its records get the organization at its next run or replay."""
        files.move(source, request.organization)
        return sources.status(source)

    @router.post("/sources/{source}/notes")
    @needs("editor")
    def add_note_to_source(source: SourceName, request: NoteRequest) -> SourceStatus:
        files.note(source, request.text)
        return sources.status(source)

    @router.post("/runs/{run}/notes")
    @needs("editor")
    def add_note_to_run(run: RunId, request: NoteRequest, actor: Actor) -> RunStatus:
        return runs.note(run, request.text, actor)

    @router.post("/sources/{source}/renamings", status_code=202)
    @needs("editor")
    def rename_source(source: SourceName, request: NameRequest, actor: Actor) -> Alteration:
        """It keeps its ids, its set and its runs, and no feed changes."""
        return alterations.rename(source, request.name, actor)

    @router.delete("/sources/{source}", status_code=202)
    @needs("editor")
    def delete_source(source: SourceName, actor: Actor) -> Alteration:
        """Delete its file and all its data. This ends as `refused` if `prod` has the source."""
        return alterations.delete(source, actor)

    @router.get("/alterations/{alteration}")
    @needs("viewer")
    def get_alteration(alteration: Annotated[Text, Path(examples=[_ALTERATION])]) -> Alteration:
        """How a renaming or a deletion stands."""
        return alterations.get(alteration)

    return router
