"""The indexer's routes."""

from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import BaseModel, ConfigDict, Field

from stook_index import Index
from stook_index.values import Environment, Facet, FacetValue, Hit
from stook_indexer.environments import Environments, Holding
from stook_indexer.generations import Generations
from stook_indexer.promotions import Promotion, Promotions
from stook_indexer.searching import Search, SearchResults, search
from stook_records import Loss
from stook_runtime.paging import Page, RunId, Text, Window, page_of_list


class PromotionRequest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    sources: list[Text] = Field(min_length=1)
    force: bool = Field(False, description="Promote in spite of objections")


_RUN = "20260105-093000-4be1a7"
EXAMPLES = [
    Holding("maps", _RUN, 1180),
    PromotionRequest(sources=["maps"], force=False),
    Promotion("maps", _RUN, "promoted", None, 1180, added=12, changed=3, removed=4, unchanged=1165),
    SearchResults(
        items=[Hit("maps", "maps:7", "7", {"dc_title": ["A map of the river"]})],
        next=None,
        total=1,
        facets=[Facet("dc_type", [FacetValue("Image", 1)], missing=0)],
    ),
    Loss("8", "duplicate", "index", "repeated-published-id", 'The record "7" has the same id.'),
]


def routes(
    index: Index, environments: Environments, generations: Generations, promotions: Promotions
) -> APIRouter:
    router = APIRouter()

    @router.get("/environments/{environment}/sources")
    def list_holdings(environment: Environment, window: Window) -> Page[Holding]:
        holdings = list(environments.holdings(environment).values())
        return page_of_list(holdings, lambda holding: holding.source, window)

    @router.get("/environments/{environment}/search")
    def search_records(
        environment: Environment, request: Annotated[Search, Query()]
    ) -> SearchResults:
        """Beside a record's own fields there are `@source`, `@organization` and `@set`."""
        return search(index, environment, request)

    @router.post("/promotions")
    def promote(request: PromotionRequest) -> list[Promotion]:
        """Put what `dev` has of these sources in `prod`. If one is held, all are."""
        return promotions.promote(request.sources, request.force)

    @router.get("/runs/{run}/losses")
    def list_losses(run: RunId, window: Window) -> Page[Loss]:
        """Records that reached the indexer and were not published: as a rule, repeated ids."""
        return generations.losses(run, window)

    return router
