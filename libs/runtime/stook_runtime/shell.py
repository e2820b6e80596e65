"""A service as a web application, alone or beside others under the same paths."""

from collections.abc import Sequence
from importlib.metadata import version

from fastapi import FastAPI
from starlette.middleware.gzip import GZipMiddleware
from starlette.types import ASGIApp, Receive, Scope, Send

from stook_runtime.problems import MEDIA_TYPE, Problem, answer_with_problems
from stook_runtime.service import Service


def application(service: Service) -> FastAPI:
    prefix = f"/api/v1/{service.name}"
    app = FastAPI(
        title=f"Stook {service.name}",
        summary=service.summary,
        version=version("stook"),
        openapi_url=f"{prefix}/openapi.json",
        docs_url=None,
        redoc_url=None,
    )
    refusal = {
        "description": "A problem, as in RFC 9457",
        "content": {MEDIA_TYPE: {"schema": Problem.model_json_schema()}},
    }
    app.include_router(service.api, prefix=prefix, responses={"4XX": refusal, "5XX": refusal})
    if service.public:
        app.include_router(service.public)
    answer_with_problems(app)
    return app


def front_door(services: Sequence[Service]) -> ASGIApp:
    """Send each request to the service that owns its path."""
    apps = {service.name: application(service) for service in services}
    public = apps[next((each for each in services if each.public), services[0]).name]

    async def route(scope: Scope, receive: Receive, send: Send) -> None:
        name = scope["path"].removeprefix("/api/v1/").partition("/")[0]
        await apps.get(name, public)(scope, receive, send)

    return GZipMiddleware(route, compresslevel=1)
