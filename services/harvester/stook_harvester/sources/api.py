"""Declares the routes that show sources, their stored records and their lineage."""

from stook_client.models.harvester.settings import Filters
from stook_client.models.harvester.sources import Edge, Graph, Node, SourceStatus
from stook_client.models.paging import Page
from stook_client.models.values import Text
from stook_harvester.hub import Hub
from stook_harvester.hub.lineage import Lineage
from stook_harvester.runs.api import RUN_EXAMPLE
from stook_harvester.sources.status import Sources
from stook_records import Record
from stook_runtime.http.paging import Window
from stook_runtime.http.parameters import SourceName
from stook_runtime.http.roles import needs
from stook_runtime.http.router import Router

SOURCE_EXAMPLES = [
    Graph(
        [Node("maps", "Example University", "oai"), Node("rivers", None, "sources", analysis=True)],
        [Edge("maps", "rivers", Filters.model_validate({"query": "dc_subject:river"}))],
    ),
    SourceStatus(
        source="maps", organization="Example University", kind="oai", last_run=RUN_EXAMPLE
    ),
    Record("oai:example.edu:7", "<dc><title>A map of the river</title></dc>"),
]


def source_routes(hub: Hub, sources: Sources) -> Router:
    router = Router()

    @router.get("/sources")
    @needs("viewer")
    def list_sources(window: Window) -> Page[SourceStatus]:
        return sources.page(window)

    @router.get("/sources/{source}")
    @needs("viewer")
    def get_source(source: SourceName) -> SourceStatus:
        return sources.status(source)

    @router.get("/lineage")
    @needs("viewer")
    def get_lineage(source: Text | None = None) -> Graph:
        """Every source, or one with all that it depends on and all that depends on it."""
        return Lineage(hub).graph(source)

    @router.get("/sources/{source}/record")
    @needs("viewer")
    def get_harvested_record(source: SourceName, record: Text) -> Record:
        """A record of the last harvest, as the rules see it."""
        return sources.record(source, record)

    return router
