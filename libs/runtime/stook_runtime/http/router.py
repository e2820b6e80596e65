"""Lists a service's routes without building them.

FastAPI's own router builds the schemas of every route as it is declared, and a command calls few.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from stook_records.events import Role
from stook_runtime.http.roles import Endpoint, declared_role


@dataclass(frozen=True, slots=True)
class Route:
    """`options` are further arguments of FastAPI's `add_api_route`."""

    methods: Sequence[str]
    path: str
    endpoint: Callable[..., object]
    role: Role | None
    options: Mapping[str, Any]


class Router:
    """Has the decorators of FastAPI's `APIRouter`."""

    def __init__(self, prefix: str = "") -> None:
        self._prefix = prefix
        self.routes: list[Route] = []

    def api_route(
        self, path: str, methods: Sequence[str], **options: Any
    ) -> Callable[[Endpoint], Endpoint]:
        def add(endpoint: Endpoint) -> Endpoint:
            role = declared_role(endpoint, path)
            self.routes.append(Route(methods, self._prefix + path, endpoint, role, options))
            return endpoint

        return add

    def get(self, path: str, **options: Any) -> Callable[[Endpoint], Endpoint]:
        return self.api_route(path, ["GET"], **options)

    def post(self, path: str, **options: Any) -> Callable[[Endpoint], Endpoint]:
        return self.api_route(path, ["POST"], **options)

    def put(self, path: str, **options: Any) -> Callable[[Endpoint], Endpoint]:
        return self.api_route(path, ["PUT"], **options)

    def patch(self, path: str, **options: Any) -> Callable[[Endpoint], Endpoint]:
        return self.api_route(path, ["PATCH"], **options)

    def delete(self, path: str, **options: Any) -> Callable[[Endpoint], Endpoint]:
        return self.api_route(path, ["DELETE"], **options)
