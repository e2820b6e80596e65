"""Makes HTTP connections: over TLS, or to an application in this process."""

import ssl
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import TYPE_CHECKING

import httpx
from anyio.from_thread import BlockingPortal, start_blocking_portal

if TYPE_CHECKING:
    from starlette.types import ASGIApp


@cache
def default_ssl_context() -> ssl.SSLContext:
    """Loads the usual certificate authorities once, since that is slower than most requests."""
    return httpx.create_ssl_context()


@contextmanager
def in_process(app: "ASGIApp") -> Iterator[httpx.Client]:
    with start_blocking_portal() as portal:
        yield httpx.Client(transport=_InProcess(app, portal), base_url="http://localhost")


class _InProcess(httpx.BaseTransport):
    def __init__(self, app: "ASGIApp", portal: BlockingPortal) -> None:
        self._transport = httpx.ASGITransport(app)
        self._portal = portal

    def handle_request(self, request: httpx.Request) -> httpx.Response:
        request.headers["Accept-Encoding"] = "identity"
        return self._portal.call(self._answer, request)

    async def _answer(self, request: httpx.Request) -> httpx.Response:
        response = await self._transport.handle_async_request(request)
        return httpx.Response(
            response.status_code, headers=response.headers, content=await response.aread()
        )
