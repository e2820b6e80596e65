"""The indexer's routes."""

from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import BaseModel, ConfigDict, Field

from stook_index import Index
from stook_index.values import Environment
from stook_indexer.environments import Environments, Holding
from stook_indexer.generations import Generations
from stook_indexer.promotions import Promotion, Promotions
from stook_indexer.searching import Search, SearchResults, search
from stook_records import Loss
from stook_runtime.paging import Page, Text, Window, page_of_list


class PromotionRequest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    sources: list[Text] = Field(min_length=1)
    force: bool = Field(False, description="Promote in spite of objections")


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
    def list_losses(run: Text, window: Window) -> Page[Loss]:
        """Records that reached the indexer and were not published: as a rule, repeated ids."""
        return generations.losses(run, window)

    return router
