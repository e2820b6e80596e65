"""Declares the routes that promote, roll back and withdraw sources."""

from datetime import UTC, datetime
from typing import Annotated

from fastapi import Query

from stook_client.models.indexer.environments import Holding, Move, MoveRequest, PromotionRequest
from stook_client.models.paging import Page
from stook_client.models.values import Text
from stook_indexer.environments.moves import Moves
from stook_indexer.environments.pointers import Environments
from stook_records.feeds import Environment
from stook_runtime.http.actors import Actor
from stook_runtime.http.paging import Window, page_of_list
from stook_runtime.http.roles import needs
from stook_runtime.http.router import Router

_RUN = "20260105-093000-4be1a7"
ENVIRONMENT_EXAMPLES = [
    Holding("maps", _RUN, 1180),
    MoveRequest(sources=["maps"]),
    PromotionRequest(sources=["maps"], force=False, runs={"maps": _RUN}),
    Move(
        source="maps",
        environment="prod",
        action="promote",
        status="promoted",
        run=_RUN,
        previous="20251229-093000-07c2d1",
        objection=None,
        forced=False,
        records=1180,
        added=1,
        changed=0,
        removed=1,
        moved=0,
        unchanged=1179,
        examples={"added": ["maps:7"], "changed": [], "removed": ["maps:3"], "moved": []},
        actor="catalogue",
        at=datetime(2026, 1, 5, 10, tzinfo=UTC),
    ),
]


def environment_routes(environments: Environments, moves: Moves) -> Router:
    router = Router()

    @router.get("/environments/{environment}/sources")
    @needs("viewer")
    def list_holdings(environment: Environment, window: Window) -> Page[Holding]:
        holdings = list(environments.holdings(environment).values())
        return page_of_list(holdings, lambda holding: holding.source, window)

    @router.get("/promotions/preview")
    @needs("viewer")
    def preview_promotion(source: Annotated[list[Text], Query()], actor: Actor) -> list[Move]:
        """What a promotion of these sources would change, and whether it would be held."""
        return moves.preview(source, actor)

    @router.post("/promotions")
    @needs("editor")
    def promote(request: PromotionRequest, actor: Actor) -> list[Move]:
        """Put what `dev` has of these sources in `prod`. If one is held, all are."""
        return moves.promote(request.sources, actor, request.force, request.runs)

    @router.post("/environments/{environment}/rollbacks")
    @needs("editor")
    def roll_back(environment: Environment, request: MoveRequest, actor: Actor) -> list[Move]:
        """Undo each source's last move that has not been undone."""
        return moves.rollback(environment, request.sources, actor)

    @router.post("/environments/{environment}/withdrawals")
    @needs("editor")
    def unpublish(environment: Environment, request: MoveRequest, actor: Actor) -> list[Move]:
        """Take sources out. Their records become tombstones."""
        return moves.unpublish(environment, request.sources, actor)

    @router.get("/history")
    @needs("viewer")
    def list_moves(window: Window, source: Text | None = None) -> Page[Move]:
        """Promotions, held or not, rollbacks and withdrawals. The newest first."""
        return moves.history(source, window)

    return router
