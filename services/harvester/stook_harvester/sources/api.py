"""The routes for lineage."""

from fastapi import APIRouter
from pydantic import BaseModel, ConfigDict, Field

from stook_harvester.hub import Hub
from stook_harvester.hub.inputs import Filters
from stook_harvester.hub.lineage import Edge, Graph, Lineage, Node
from stook_harvester.runs.api import SourceName
from stook_harvester.runs.status import RunStatus
from stook_harvester.sources.status import Sources
from stook_runtime.http.paging import Text


class DownstreamRequest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    full: bool = Field(False, description="Harvest and process every record, changed or not")


LINEAGE_EXAMPLES = [
    Graph(
        [Node("maps", "Example University", "oai"), Node("rivers", None, "sources", analysis=True)],
        [Edge("maps", "rivers", Filters.model_validate({"query": "dc_subject:river"}))],
    ),
    DownstreamRequest(full=True),
]


def lineage_routes(hub: Hub, sources: Sources) -> APIRouter:
    router = APIRouter()

    @router.get("/lineage")
    def get_lineage(source: Text | None = None) -> Graph:
        """Every source, or one with all that it depends on and all that depends on it."""
        return Lineage(hub).graph(source)

    @router.post("/sources/{source}/downstream-runs", status_code=202)
    def start_downstream_runs(
        source: SourceName, request: DownstreamRequest | None = None
    ) -> list[RunStatus]:
        """Start a run of the source and of all that is derived from it, or else of none.

        Each waits for those of its inputs, and is stopped if one of them does not end as done.
        """
        return sources.run_downstream(source, bool(request and request.full))

    return router
