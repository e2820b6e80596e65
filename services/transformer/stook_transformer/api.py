"""The transformer's routes."""

from fastapi import APIRouter

from stook_records import Record
from stook_runtime.paging import RunId, Text
from stook_transformer.outputs import Outputs

EXAMPLES = [Record("oai:example.edu:7", "<dc><title>A map of the river</title></dc>")]


def routes(outputs: Outputs) -> APIRouter:
    router = APIRouter()

    @router.get("/runs/{run}/output")
    def get_output(run: RunId, record: Text) -> Record:
        """What the stylesheets made of a record, by its harvested id."""
        return outputs.get(run, record)

    return router
