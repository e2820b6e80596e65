"""Declares the route that lists the records that the indexer did not publish."""

from typing import Annotated

from fastapi import Depends

from stook_client.models.paging import Page
from stook_client.models.values import Text
from stook_indexer.losses import own_losses
from stook_records import Loss
from stook_records.records import Fate
from stook_runtime.database import Database
from stook_runtime.http.paging import Window
from stook_runtime.http.roles import needs
from stook_runtime.http.router import Router
from stook_runtime.pipeline.unchanged_runs import UnchangedRuns

GENERATION_EXAMPLES = [
    Loss("8", "duplicate", "index", "repeated-published-id", 'The record "7" has the same id.'),
]


def generation_routes(database: Database, repeats: UnchangedRuns) -> Router:
    router = Router()

    @router.get("/runs/{run}/losses")
    @needs("viewer")
    def list_losses(
        run: Annotated[str, Depends(repeats.original)],
        window: Window,
        record: Text | None = None,
        fate: Fate | None = None,
    ) -> Page[Loss]:
        """Records that reached the indexer and were not published: as a rule, repeated ids."""
        return own_losses(database, run, window, id=record, fate=fate)

    return router
