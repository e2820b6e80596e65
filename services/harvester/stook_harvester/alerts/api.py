"""Declares the route that sends the alerts that are due."""

from stook_client.models.harvester.undelivered import Undelivered
from stook_harvester.alerts.outbox import Outbox
from stook_runtime.http.roles import needs
from stook_runtime.http.router import Router

ALERT_EXAMPLES = [Undelivered("webhook", "maps", "The webhook answered HTTP 404.")]


def alert_routes(outbox: Outbox) -> Router:
    router = Router()

    @router.post("/alerts/flush")
    @needs("editor")
    def flush_alerts() -> list[Undelivered]:
        """Send the alerts that are due now, and list those that still wait."""
        return outbox.flush()

    return router
