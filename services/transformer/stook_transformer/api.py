"""The transformer's routes."""

from fastapi import APIRouter

from stook_records import Record
from stook_runtime.paging import Text
from stook_transformer.outputs import Outputs


def routes(outputs: Outputs) -> APIRouter:
    router = APIRouter()

    @router.get("/runs/{run}/output")
    def get_output(run: Text, record: Text) -> Record:
        """What the stylesheets made of a record, by its harvested id."""
        return outputs.get(run, record)

    return router
