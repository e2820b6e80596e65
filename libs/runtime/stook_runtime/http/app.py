"""Turns services into one web application, which sends each request to the right one."""

from collections.abc import Sequence
from importlib.metadata import version
from typing import Any

from fastapi import FastAPI
from fastapi.encoders import jsonable_encoder
from starlette.middleware.gzip import GZipMiddleware
from starlette.types import Receive, Scope, Send

from stook_client.models.health import Diagnosis
from stook_records.events import Role
from stook_runtime.http.health import Health, health_routes
from stook_runtime.http.problems import MEDIA_TYPE, Problem, answer_with_problems
from stook_runtime.http.roles import RouteRole, declared_roles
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
        self.roles = [RouteRole.of("GET", f"{prefix}/openapi.json", None)]
        for router in (*service.api, health_routes(service)):
            self.roles += declared_roles(router, prefix)
            self.include_router(router, prefix=prefix, responses={"4XX": refusal, "5XX": refusal})
        if service.feeds:
            self.roles += declared_roles(service.feeds)
            self.include_router(service.feeds)
        if service.pages:
            self.include_router(service.pages)
        answer_with_problems(self)

    def openapi(self) -> dict[str, Any]:
        """FastAPI's document, with the service's examples and the roles that the routes need."""
        document = super().openapi()
        components = document["components"]
        for example in self._examples:
            components["schemas"][type(example).__name__]["examples"] = [jsonable_encoder(example)]
        components["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
        for route in self.roles:
            if route.role and (operations := document["paths"].get(route.path)):
                operations[route.method.lower()]["security"] = [{"token": [route.role]}]
        return document


class ServiceDispatcher:
    """Sends each request to the service that owns its path. It checks no token."""

    def __init__(self, services: Sequence[Service]) -> None:
        self._apps = {service.name: _Application(service) for service in services}
        self._first = self._apps[services[0].name]
        self._compressing = GZipMiddleware(self._dispatch, compresslevel=1)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        await self._compressing(scope, receive, send)

    async def _dispatch(self, scope: Scope, receive: Receive, send: Send) -> None:
        await self._app_for(scope["path"])(scope, receive, send)

    def role_needed(self, method: str, path: str) -> Role | None:
        """The role that the route declares. As in routing, the first matching route counts."""
        for address in (path, path.rstrip("/")):  # The first is redirected to the second.
            for route in self._app_for(path).roles:
                if route.method == method and route.pattern.match(address):
                    return route.role
        # No route matches. Only the console may answer 404 to a request without a token.
        return "viewer" if path.startswith(("/api/", "/oai/")) else None

    def _app_for(self, path: str) -> _Application:
        return self._apps.get(_owner(path), self._first)


def _owner(path: str) -> str:
    if path.startswith("/api/v1/"):
        return path.split("/")[3]
    return "oai-provider" if f"{path}/".startswith("/oai/") else "console"
