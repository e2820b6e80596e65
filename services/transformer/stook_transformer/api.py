"""Declares the routes that show what the transforms made of records."""

from typing import TYPE_CHECKING, Annotated

from fastapi import Depends

from stook_client.models.paging import Page
from stook_client.models.run_records import RecordsRequest
from stook_client.models.transformer import (
    AbsentField,
    AppliedCrosswalk,
    CrosswalkSummary,
    UnrecognisedCount,
    UnrecognisedValue,
)
from stook_client.models.values import Text
from stook_records import Record
from stook_runtime.database import Database
from stook_runtime.http.paging import Window
from stook_runtime.http.roles import needs
from stook_runtime.http.router import Router
from stook_runtime.pipeline.unchanged_runs import UnchangedRuns
from stook_transformer.crosswalk_notes import crosswalk_summary, unrecognised_values

if TYPE_CHECKING:
    from stook_transformer.stage import TransformStage

EXAMPLES = [
    UnrecognisedValue("type", "Realia?", 12, "q7", "crosswalks/quilts.toml"),
    CrosswalkSummary(
        [UnrecognisedCount("type", values=2, times=15)],
        [AbsentField("crosswalks/quilts.toml", 7, "subject", "Keywrods")],
        conflicts=[],
        applied=[AppliedCrosswalk("crosswalks/quilts.toml", incomplete=3)],
    ),
    Record("oai:example.edu:7", "<dc><title>A map of the river</title></dc>"),
    RecordsRequest(records=["oai:example.edu:7"]),
]


def output_routes(stage: "TransformStage", repeats: UnchangedRuns) -> Router:
    router = Router()

    @router.get("/runs/{run}/output")
    @needs("viewer")
    def get_output(run: Annotated[str, Depends(repeats.original)], record: Text) -> Record:
        """What the stylesheets made of a record, by its harvested id."""
        return stage.output(run, record)

    @router.post("/runs/{run}/outputs")
    @needs("viewer")
    def get_last_outputs(
        run: Annotated[str, Depends(repeats.original)], request: RecordsRequest
    ) -> list[Record]:
        """Each record as the last transform that succeeded on it left it. This changes nothing."""
        return stage.last_outputs(run, request.records)

    return router


def crosswalk_routes(database: Database, repeats: UnchangedRuns) -> Router:
    router = Router()

    @router.get("/runs/{run}/unrecognised")
    @needs("viewer")
    def list_unrecognised_values(
        run: Annotated[str, Depends(repeats.original)], window: Window, field: Text | None = None
    ) -> Page[UnrecognisedValue]:
        """The values that the run's crosswalks left as written: by field, the commonest first."""
        return unrecognised_values(database, run, field, window)

    @router.get("/runs/{run}/crosswalks")
    @needs("viewer")
    def summarize_crosswalks(run: Annotated[str, Depends(repeats.original)]) -> CrosswalkSummary:
        """How many values were not recognised, and the names and XPaths that found nothing."""
        return crosswalk_summary(database, run)

    return router
