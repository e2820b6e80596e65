"""Declares the routes that operators monitor: liveness, readiness, checks and metrics."""

from dataclasses import dataclass

from fastapi import Response
from fastapi.responses import PlainTextResponse

from stook_client.models.health import Diagnosis
from stook_records.errors import OutageError, StookError
from stook_runtime.http.roles import needs
from stook_runtime.http.router import Router
from stook_runtime.service import Check, Service


@dataclass(frozen=True, slots=True)
class Health:
    status: str = "ok"


def diagnose(check: Check) -> Diagnosis:
    try:
        check.probe()
    except StookError as error:
        return Diagnosis(check.name, str(error))
    return Diagnosis(check.name, None)


def health_routes(service: Service) -> Router:
    router = Router()
    context = service.context
    checks = [
        Check("database", context.database.ping, vital=True),
        Check("bus", context.bus.ping, vital=bool(service.subscriptions)),
        *service.work().checks,
    ]

    @router.get("/health/live")
    @needs(None)
    async def check_liveness() -> Health:
        """Needs no token. It fails only when a restart would help."""
        if context.stopping.is_set():
            raise OutageError("The service has stopped working.")
        return Health()

    @router.get("/health/ready")
    @needs(None)
    def check_readiness() -> Health:
        """Needs no token. It fails while a server that the service cannot work without is away."""
        if away := [each.name for each in checks if each.vital and diagnose(each).problem]:
            raise OutageError(f"The service is waiting for its {' and '.join(away)}.")
        return Health()

    @router.get("/checks")
    @needs("viewer")
    def run_checks() -> list[Diagnosis]:
        """What `stook doctor` shows."""
        return [diagnose(each) for each in checks]

    @router.get("/metrics", response_class=PlainTextResponse)
    @needs("viewer")
    def get_metrics() -> Response:
        """For Prometheus. Counters are this replica's; lag is its group's, and NaN if unknown."""
        for subscription in service.subscriptions:
            group = service.group(subscription)
            try:
                lag: float = context.bus.lag(group, subscription.topic)
            except OutageError:
                lag = float("nan")
            context.metrics.lag.labels(group).set(lag)
        return Response(context.metrics.text(), media_type=context.metrics.media_type)

    return router
