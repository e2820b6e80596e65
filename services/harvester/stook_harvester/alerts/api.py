"""Declares the route that sends the alerts that are due."""

from fastapi import APIRouter

from stook_client.models.harvester.undelivered import Undelivered
from stook_harvester.alerts.outbox import Outbox
from stook_runtime.http.roles import needs

ALERT_EXAMPLES = [Undelivered("webhook", "maps", "The webhook answered HTTP 404.")]


def alert_routes(outbox: Outbox) -> APIRouter:
    router = APIRouter()

    @router.post("/alerts/flush")
    @needs("editor")
    def flush_alerts() -> list[Undelivered]:
        """Send the alerts that are due now, and list those that still wait."""
        return outbox.flush()

    return router
