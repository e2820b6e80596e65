"""Lets each route declare the role that it needs, and finds the role for a request."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeVar

from fastapi import APIRouter
from fastapi.routing import APIRoute
from starlette.routing import compile_path

from stook_records.events import Role

Endpoint = TypeVar("Endpoint", bound=Callable[..., object])

_ATTRIBUTE = "needed_role"


def needs(role: Role | None) -> Callable[[Endpoint], Endpoint]:
    """Declare the lowest role that may call a route. With None, it needs no token."""

    def declare(endpoint: Endpoint) -> Endpoint:
        setattr(endpoint, _ATTRIBUTE, role)
        return endpoint

    return declare


@dataclass(frozen=True, slots=True)
class RouteRole:
    """`path` is the route's template as OpenAPI has it, and `pattern` matches its addresses."""

    method: str
    path: str
    pattern: re.Pattern[str]
    role: Role | None

    @classmethod
    def of(cls, method: str, template: str, role: Role | None) -> "RouteRole":
        pattern, path, _ = compile_path(template)
        return cls(method, path, pattern, role)


def declared_roles(router: APIRouter, prefix: str = "") -> Iterator[RouteRole]:
    """Raises `TypeError` for a route that declares no role, so that its service cannot start."""
    for route in router.routes:
        if not (isinstance(route, APIRoute) and hasattr(route.endpoint, _ATTRIBUTE)):
            raise TypeError(f"{route} declares no role. Add @needs(...) to it.")
        for method in route.methods or ():
            yield RouteRole.of(method, prefix + route.path, getattr(route.endpoint, _ATTRIBUTE))
