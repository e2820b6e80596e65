"""Turns a service into FastAPI applications, each built for the first request that needs it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from importlib.metadata import version
from typing import Any

from fastapi import FastAPI
from fastapi.encoders import jsonable_encoder
from starlette.routing import compile_path

from stook_client.models.health import Diagnosis
from stook_runtime.http.health import Health, health_routes
from stook_runtime.http.problems import MEDIA_TYPE, Problem, answer_with_problems
from stook_runtime.http.router import Route
from stook_runtime.once import once
from stook_runtime.service import Part, Service

_PROBLEM = Problem(title="Not Found", status=404, detail='The hub has no source "map".')


class ServedRoute:
    """A route at its whole address. `app` returns an application that has no other route.

    A route with no `prefix` is a feed's, and is left out of the OpenAPI document.
    """

    def __init__(self, route: Route, prefix: str = "") -> None:
        self.role = route.role
        self.methods = route.methods
        self._route = route
        self._in_api = bool(prefix)
        self._template = prefix + route.path
        self.pattern, self.openapi_path, _ = compile_path(self._template)
        self.app = once(self._build_app)

    def add_to(self, app: FastAPI, refusals: dict[str, object]) -> None:
        options = {**self._route.options, "include_in_schema": self._in_api}
        options["responses"] = refusals | options.get("responses", {})
        app.add_api_route(self._template, self._route.endpoint, methods=[*self.methods], **options)

    def _build_app(self) -> FastAPI:
        app = FastAPI(openapi_url=None)
        self.add_to(app, {})
        answer_with_problems(app)
        return app


class ServiceApp:
    """`whole` returns the application for every request that no route of the API or feeds takes.

    It answers with a page, the OpenAPI document, a redirect, or 404 or 405.
    """

    def __init__(self, service: Service) -> None:
        self._service = service
        self._prefix = f"/api/v1/{service.name}"
        self.openapi_url = f"{self._prefix}/openapi.json"
        self._parts = [*service.parts, once(self._health)]
        self._routes = [once(partial(self._routes_of, part)) for part in self._parts]
        self.whole = once(self._build_whole)

    def load(self) -> None:
        """Builds every part now, so that no mistake in one waits for a request."""
        for routes in self._routes:
            routes()
        if any(part().pages for part in self._parts):
            self.whole()

    def find(self, method: str, path: str) -> ServedRoute | None:
        """Returns the first route that matches, and builds no part after that route's."""
        found = (e for e in self._each_route() if method in e.methods and e.pattern.match(path))
        return next(found, None)

    def _each_route(self) -> Iterator[ServedRoute]:
        for routes in self._routes:
            yield from routes()

    def _health(self) -> Part:
        return Part([health_routes(self._service)], [Health(), Diagnosis("database", None)])

    def _routes_of(self, build: Callable[[], Part]) -> list[ServedRoute]:
        part = build()
        api = [ServedRoute(route, self._prefix) for each in part.api for route in each.routes]
        return [*api, *map(ServedRoute, part.feeds.routes if part.feeds else ())]

    def _build_whole(self) -> FastAPI:
        parts = [part() for part in self._parts]
        return _Whole(self._service, self.openapi_url, parts, self._each_route())


class _Whole(FastAPI):
    def __init__(
        self,
        service: Service,
        openapi_url: str,
        parts: Sequence[Part],
        routes: Iterable[ServedRoute],
    ) -> None:
        super().__init__(
            title=f"Stook {service.name}",
            summary=service.summary,
            version=version("stook"),
            openapi_url=openapi_url,
            docs_url=None,
            redoc_url=None,
            generate_unique_id_function=lambda route: route.name,
        )
        self._examples = [example for part in parts for example in part.examples]
        self._served = list(routes)
        content = {"schema": Problem.model_json_schema(), "example": _PROBLEM.model_dump()}
        refusal = {"description": "A problem, as in RFC 9457", "content": {MEDIA_TYPE: content}}
        for route in self._served:
            route.add_to(self, {"4XX": refusal, "5XX": refusal})
        for part in parts:
            if part.pages:
                self.include_router(part.pages)
        answer_with_problems(self)

    def openapi(self) -> dict[str, Any]:
        """FastAPI's document, with the service's examples and the roles that the routes need."""
        document = super().openapi()
        components = document["components"]
        for example in self._examples:
            components["schemas"][type(example).__name__]["examples"] = [jsonable_encoder(example)]
        components["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
        for route in self._served:
            if route.role and (operations := document["paths"].get(route.openapi_path)):
                for method in route.methods:
                    operations[method.lower()]["security"] = [{"token": [route.role]}]
        return document
