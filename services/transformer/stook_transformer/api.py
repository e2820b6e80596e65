"""Declares the routes that show what the transforms made of records."""

from typing import Annotated

from fastapi import APIRouter, Depends

from stook_client.models.run_records import RecordsRequest
from stook_client.models.values import Text
from stook_records import Record
from stook_runtime.http.roles import needs
from stook_runtime.pipeline.unchanged_runs import UnchangedRuns
from stook_transformer.stage import TransformStage

EXAMPLES = [
    Record("oai:example.edu:7", "<dc><title>A map of the river</title></dc>"),
    RecordsRequest(records=["oai:example.edu:7"]),
]


def routes(stage: TransformStage, repeats: UnchangedRuns) -> APIRouter:
    router = APIRouter()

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
