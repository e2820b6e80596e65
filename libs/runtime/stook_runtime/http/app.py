"""A service as a web application, alone or beside others under the same paths."""

from collections.abc import Sequence
from importlib.metadata import version
from typing import Any

from fastapi import FastAPI
from fastapi.encoders import jsonable_encoder
from starlette.middleware.gzip import GZipMiddleware
from starlette.types import ASGIApp, Receive, Scope, Send

from stook_runtime.http.auth import role_needed
from stook_runtime.http.health import Diagnosis, Health, health_routes
from stook_runtime.http.problems import MEDIA_TYPE, Problem, answer_with_problems
from stook_runtime.service import Service

_PROBLEM = Problem(title="Not Found", status=404, detail='The hub has no source "map".')


class _Application(FastAPI):
    def __init__(self, service: Service) -> None:
        prefix = f"/api/v1/{service.name}"
        super().__init__(
            title=f"Stook {service.name}",
            summary=service.summary,
            version=version("stook"),
            openapi_url=f"{prefix}/openapi.json",
            docs_url=None,
            redoc_url=None,
            generate_unique_id_function=lambda route: route.name,
        )
        self._examples = [*service.examples, Health(), Diagnosis("database", None)]
        content = {"schema": Problem.model_json_schema(), "example": _PROBLEM.model_dump()}
        refusal = {"description": "A problem, as in RFC 9457", "content": {MEDIA_TYPE: content}}
        for router in (service.api, health_routes(service)):
            self.include_router(router, prefix=prefix, responses={"4XX": refusal, "5XX": refusal})
        if service.public:
            self.include_router(service.public)
        answer_with_problems(self)

    def openapi(self) -> dict[str, Any]:
        """FastAPI's document, with the service's examples and the roles that the guard asks for."""
        document = super().openapi()
        components = document["components"]
        for example in self._examples:
            components["schemas"][type(example).__name__]["examples"] = [jsonable_encoder(example)]
        components["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
        for path, operations in document["paths"].items():
            for method, operation in operations.items():
                if role := role_needed(method.upper(), path):
                    operation["security"] = [{"token": [role]}]
        return document


def front_door(services: Sequence[Service]) -> ASGIApp:
    """Send each request to the service that owns its path."""
    apps = {service.name: _Application(service) for service in services}
    first = apps[services[0].name]

    async def route(scope: Scope, receive: Receive, send: Send) -> None:
        await apps.get(_owner(scope["path"]), first)(scope, receive, send)

    return GZipMiddleware(route, compresslevel=1)


def _owner(path: str) -> str:
    if path.startswith("/api/v1/"):
        return path.split("/")[3]
    return "oai-provider" if f"{path}/".startswith("/oai/") else "console"
