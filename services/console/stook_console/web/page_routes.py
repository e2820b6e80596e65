"""Collects the routes of one part of the site, for the router to add."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar

from fastapi import Response

Endpoint = TypeVar("Endpoint", bound=Callable[..., Response])


@dataclass(frozen=True, slots=True)
class Part:
    listed: list[tuple[str, str, Callable[..., Response]]] = field(default_factory=list)

    def get(self, path: str) -> Callable[[Endpoint], Endpoint]:
        return self._listing("GET", path)

    def post(self, path: str) -> Callable[[Endpoint], Endpoint]:
        return self._listing("POST", path)

    def _listing(self, method: str, path: str) -> Callable[[Endpoint], Endpoint]:
        def add(endpoint: Endpoint) -> Endpoint:
            self.listed.append((method, path, endpoint))
            return endpoint

        return add
