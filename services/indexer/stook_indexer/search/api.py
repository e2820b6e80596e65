"""Declares the routes for searches, field statistics and comparisons of runs."""

from typing import Annotated

from fastapi import Query

from stook_client.models.indexer.field_stats import (
    Analysis,
    FieldFigures,
    FieldRequest,
    ValuesRequest,
    Variants,
)
from stook_client.models.indexer.run_comparison import (
    Change,
    Comparison,
    CoverageMove,
    IndexedRecord,
)
from stook_client.models.indexer.search import Scope, Search, SearchResults
from stook_client.models.paging import Page
from stook_client.models.run_records import PublishedRecord, PublishedRecords, RecordsRequest
from stook_client.models.values import Text
from stook_fields.hits import Facet, FacetValue, Hit
from stook_index import Index
from stook_indexer.search.field_stats import FieldStats
from stook_indexer.search.published_records import published_records
from stook_indexer.search.run_comparison import compare, indexed_record
from stook_indexer.search.scopes import Scopes
from stook_indexer.search.search import search
from stook_records import Publication
from stook_runtime.database import Database
from stook_runtime.http.parameters import RunId
from stook_runtime.http.roles import needs
from stook_runtime.http.router import Router

_RUNS = "20251229-093000-07c2d1", "20260105-093000-4be1a7"
_FIELDS = {"dc_title": ["A map of the river"]}
SEARCH_EXAMPLES = [
    RecordsRequest(records=["oai:example.edu:7"]),
    PublishedRecords(
        [PublishedRecord("7", "oai:hub.example.org:maps:7", ["maps"], "<dc/>", {})], ["8"]
    ),
    SearchResults(
        items=[Hit("maps", "oai:hub.example.org:maps:7", "7", _FIELDS)],
        next=None,
        total=1,
        facets=[Facet("dc_type", [FacetValue("Image", 1)], missing=0)],
        hints=[],
    ),
    Analysis(1180, [FieldFigures("dc_type", 1100, 80, 1250, 5, 0.4)]),
    FacetValue("Image", 1020),
    Variants([FacetValue("Still Image", 1020), FacetValue("StillImage", 3)]),
    Comparison(*_RUNS, 1, 0, 0, 1179, {"added": ["7"]}, [CoverageMove("dc_type", 0, 1, 0, 0.1)]),
    IndexedRecord(
        Publication("oai:hub:maps:7", ("maps",), None), _FIELDS, [Change(_RUNS[1], "added")]
    ),
]


def search_routes(database: Database, index: Index, scopes: Scopes) -> Router:
    router = Router()
    stats = FieldStats(database, index)

    @router.get("/search")
    @needs("viewer")
    def search_records(request: Annotated[Search, Query()]) -> SearchResults:
        """Beside a record's own fields there are `@id`, `@source`, `@organization` and `@set`."""
        return search(index, scopes.extent(request), request)

    @router.get("/fields")
    @needs("viewer")
    def analyse_fields(scope: Annotated[Scope, Query()]) -> Analysis:
        return stats.figures(scopes.extent(scope))

    @router.get("/fields/names")
    @needs("viewer")
    def list_field_names(scope: Annotated[Scope, Query()]) -> list[str]:
        return sorted(scopes.extent(scope).coverage.records)

    @router.get("/fields/values")
    @needs("viewer")
    def list_values(request: Annotated[ValuesRequest, Query()]) -> Page[FacetValue]:
        return stats.values(scopes.extent(request), request)

    @router.get("/fields/variants")
    @needs("viewer")
    def list_variants(request: Annotated[FieldRequest, Query()]) -> Page[Variants]:
        return stats.variants(scopes.extent(request), request)

    @router.get("/comparison")
    @needs("viewer")
    def compare_runs(
        before: Annotated[Text, Query(min_length=1)], after: Annotated[Text, Query(min_length=1)]
    ) -> Comparison:
        """Records go by published id. `fields` has those whose share of the records has moved."""
        return compare(index, *(scopes.extent(Scope(run=each)) for each in (before, after)))

    @router.get("/runs/{run}/record")
    @needs("viewer")
    def get_record(run: RunId, record: Text) -> IndexedRecord:
        """A record, by its harvested id, and the runs of its source in which it changed."""
        return indexed_record(database, index, scopes.extent(Scope(run=run)), record)

    @router.post("/runs/{run}/records")
    @needs("viewer")
    def get_published_records(run: RunId, request: RecordsRequest) -> PublishedRecords:
        """Those of some records that the run published. This changes nothing."""
        [generation] = scopes.extent(Scope(run=run)).generations
        return published_records(database, index, generation, request.records)

    return router
