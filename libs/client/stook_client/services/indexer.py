"""Calls the indexer: its environments, searches, field statistics, exports and queries."""

from collections.abc import Iterator, Sequence

from stook_client.models.indexer.environments import Holding, Move, MoveRequest, PromotionRequest
from stook_client.models.indexer.exports import Container, Export, ExportFormat, ExportRequest
from stook_client.models.indexer.field_stats import Analysis, ValueOrder, Variants
from stook_client.models.indexer.queries import QueryRequest, QueryRow, QuerySummary
from stook_client.models.indexer.run_comparison import Comparison, IndexedRecord
from stook_client.models.indexer.search import Scope, SearchResults, Selection
from stook_client.models.paging import Page
from stook_client.models.run_records import PublishedRecords, RecordsRequest
from stook_client.models.values import SheetFormat
from stook_client.routes import Listing, read_reply
from stook_client.services.base import ServiceClient
from stook_client.services.tasks import StartedTask
from stook_fields.hits import FacetValue
from stook_records import Loss
from stook_records.feeds import Environment
from stook_records.records import Fate


class IndexerClient(ServiceClient):
    def holdings(self, environment: Environment) -> dict[str, Holding]:
        """Returns what an environment has, by source."""
        listed = self._routes.listing(Page[Holding], "environments", environment, "sources")
        return {each.source: each for each in listed}

    def preview_promotion(self, sources: Sequence[str]) -> list[Move]:
        return self._routes.get(list[Move], "promotions", "preview", source=sources)

    def promote(
        self, sources: Sequence[str], *, force: bool = False, runs: dict[str, str] | None = None
    ) -> list[Move]:
        request = PromotionRequest.model_construct(
            sources=list(sources), force=force, runs=runs or {}
        )
        return self._routes.post(list[Move], "promotions", body=request)

    def roll_back(self, environment: Environment, sources: Sequence[str]) -> list[Move]:
        request = MoveRequest.model_construct(sources=list(sources))
        return self._routes.post(list[Move], "environments", environment, "rollbacks", body=request)

    def unpublish(self, environment: Environment, sources: Sequence[str]) -> list[Move]:
        request = MoveRequest.model_construct(sources=list(sources))
        return self._routes.post(
            list[Move], "environments", environment, "withdrawals", body=request
        )

    def history(self, source: str | None = None) -> Listing[Move]:
        """Lists promotions, rollbacks and withdrawals, the newest first."""
        return self._routes.listing(Page[Move], "history", source=source)

    def losses(
        self, run: str, *, record: str | None = None, fate: Fate | None = None
    ) -> Listing[Loss]:
        return self._routes.listing(Page[Loss], "runs", run, "losses", record=record, fate=fate)

    def record(self, run: str, record: str) -> IndexedRecord:
        return self._routes.get(IndexedRecord, "runs", run, "record", record=record)

    def published_records(self, run: str, records: Sequence[str]) -> PublishedRecords:
        request = RecordsRequest.model_construct(records=list(records))
        return self._routes.post(PublishedRecords, "runs", run, "records", body=request)

    def compare_runs(self, before: str, after: str) -> Comparison:
        return self._routes.get(Comparison, "comparison", before=before, after=after)

    def search(
        self,
        selection: Selection,
        *,
        limit: int,
        cursor: str | None = None,
        facets: Sequence[str] = (),
        facet_limit: int | None = None,
    ) -> SearchResults:
        return self._routes.get(
            SearchResults,
            "search",
            **dict(selection),
            limit=limit,
            cursor=cursor,
            facet=facets,
            facet_limit=facet_limit,
        )

    def field_stats(self, scope: Scope) -> Analysis:
        return self._routes.get(Analysis, "fields", **dict(scope))

    def field_names(self, scope: Scope) -> list[str]:
        return self._routes.get(list[str], "fields", "names", **dict(scope))

    def field_values(
        self, scope: Scope, field: str, *, order: ValueOrder = "count", contains: str = ""
    ) -> Listing[FacetValue]:
        query = dict(scope, field=field, order=order, contains=contains)
        return self._routes.listing(Page[FacetValue], "fields", "values", **query)

    def field_variants(self, scope: Scope, field: str) -> Listing[Variants]:
        query = dict(scope, field=field)
        return self._routes.listing(Page[Variants], "fields", "variants", **query)

    def start_export(
        self,
        selection: Selection,
        form: ExportFormat,
        *,
        container: Container | None = None,
        fields: Sequence[str] = (),
        chunk: int | None = None,
        destination: str | None = None,
    ) -> StartedTask[Export]:
        request = ExportRequest.model_construct(
            **dict(selection),
            format=form,
            container=container,
            fields=list(fields),
            chunk=chunk,
            destination=destination,
        )
        return self.tasks.start(Export, "exports", request)

    def start_query(
        self, scope: Scope, expression: str, *, count: bool, form: SheetFormat
    ) -> StartedTask[QuerySummary]:
        request = QueryRequest.model_construct(
            **dict(scope), expression=expression, count=count, format=form
        )
        return self.tasks.start(QuerySummary, "queries", request)

    def query_rows(self, query: StartedTask[QuerySummary]) -> Iterator[QueryRow]:
        """Yields the rows of a finished query that lists its results in the format `jsonl`."""
        rest = b""
        for part in query.output():
            *lines, rest = (rest + part).split(b"\n")  # A line may span two parts.
            yield from (read_reply(QueryRow, line, "The query's output") for line in lines)


def select(
    scope: Scope, query: str = "", where: Sequence[str] = (), missing: Sequence[str] = ()
) -> Selection:
    """Narrows a scope to the records that pass every filter."""
    return Selection.model_construct(
        **dict(scope), q=query, where=list(where), missing=list(missing)
    )
