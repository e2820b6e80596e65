"""Lets each route declare the role that it needs."""

from collections.abc import Callable
from typing import TypeVar

from stook_records.events import Role

Endpoint = TypeVar("Endpoint", bound=Callable[..., object])

_ATTRIBUTE = "needed_role"


def needs(role: Role | None) -> Callable[[Endpoint], Endpoint]:
    """Declare the lowest role that may call a route. With None, it needs no token."""

    def declare(endpoint: Endpoint) -> Endpoint:
        setattr(endpoint, _ATTRIBUTE, role)
        return endpoint

    return declare


def declared_role(endpoint: Callable[..., object], path: str) -> Role | None:
    """Raises `TypeError` for a route that declares no role, so that its service cannot start."""
    if not hasattr(endpoint, _ATTRIBUTE):
        raise TypeError(f"The route {path} declares no role. Add @needs(...) to it.")
    role: Role | None = getattr(endpoint, _ATTRIBUTE)
    return role
