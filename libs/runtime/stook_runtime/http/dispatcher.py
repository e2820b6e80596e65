"""Joins services into one web application, which sends each request to the right one."""

from collections.abc import Callable, Mapping
from functools import partial

from starlette.middleware.gzip import GZipMiddleware
from starlette.types import Receive, Scope, Send

from stook_records.events import Role
from stook_runtime.http.app import ServiceApp
from stook_runtime.once import once
from stook_runtime.service import Service


class ServiceDispatcher:
    """Sends each request to the service that owns its path. It checks no token.

    `services` has a function that builds each service, which is called at its first request.
    """

    def __init__(self, services: Mapping[str, Callable[[], Service]]) -> None:
        self._apps = {name: once(partial(_app_of, build)) for name, build in services.items()}
        self._first = next(iter(self._apps.values()))
        self._compressing = GZipMiddleware(self._dispatch, compresslevel=1)

    def load(self) -> None:
        """Builds every part of every service now."""
        for app in self._apps.values():
            app().load()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        await self._compressing(scope, receive, send)

    async def _dispatch(self, scope: Scope, receive: Receive, send: Send) -> None:
        service = self._app_for(scope["path"])
        route = service.find(scope["method"], scope["path"])
        app = route.app() if route else service.whole()
        await app(scope, receive, send)

    def role_needed(self, method: str, path: str) -> Role | None:
        """The role that the route declares. As in routing, the first matching route counts."""
        service = self._app_for(path)
        for address in (path, path.rstrip("/")):  # The first is redirected to the second.
            if route := service.find(method, address):
                return route.role
            if (method, address) == ("GET", service.openapi_url):
                return None
        # No route matches. Only the console may answer 404 to a request without a token.
        return "viewer" if path.startswith(("/api/", "/oai/")) else None

    def _app_for(self, path: str) -> ServiceApp:
        return self._apps.get(_owner(path), self._first)()


def _app_of(build: Callable[[], Service]) -> ServiceApp:
    return ServiceApp(build())


def _owner(path: str) -> str:
    if path.startswith("/api/v1/"):
        return path.split("/")[3]
    return "oai-provider" if f"{path}/".startswith("/oai/") else "console"
