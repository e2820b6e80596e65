"""Sends polite requests to check links on other people's servers. No body is ever read."""

import re
import ssl
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from importlib.metadata import version
from typing import Literal
from urllib.parse import quote

import anyio
import httpcore
import httpx

from stook_oai_provider.dpla.links.private_addresses import PrivateAddressError, PublicOnlyNetwork
from stook_runtime.settings import Settings

_CONNECTIONS = 8
_HOSTS_REMEMBERED = 10_000
_REDIRECTS = 10
_FAILURES_IN_A_ROW = 5
_LONGEST_WAIT_SECONDS = 60
_BUSY = (429, 502, 503, 504)
_CLOSED = (401, 403)
_NO_ANSWER = (
    httpcore.NetworkError,
    httpcore.ProtocolError,
    httpcore.TimeoutException,
    ssl.SSLError,
    TimeoutError,
)


class LinkError(Exception):
    """A link is not known to work. The text says why."""

    def __init__(self, kind: Literal["broken", "private", "unchecked"], why: str) -> None:
        super().__init__(why)
        self.kind = kind


@dataclass(slots=True)
class _Host:
    lock: anyio.Lock = field(default_factory=anyio.Lock)
    ready_at: float = 0
    failures_by_port: Counter[int | None] = field(default_factory=Counter)


class LinkClient:
    def __init__(self, settings: Settings, contact: str) -> None:
        self._settings = settings
        self._agent = f"Stook/{version('stook')} (link checker; {quote(contact, safe='@+')})"
        self._host = lru_cache(_HOSTS_REMEMBERED)(lambda name: _Host())
        self._connections = anyio.Semaphore(_CONNECTIONS)
        self.pool = httpcore.AsyncConnectionPool(
            httpx.create_ssl_context(), network_backend=PublicOnlyNetwork(settings.link_networks)
        )

    async def media_type(self, link: str) -> str:
        """The media type of what a link leads to. Raises `LinkError`."""
        url = _web_address(httpx.URL(), link)
        for _ in range(_REDIRECTS + 1):
            reply = await self._visit(url)
            if not reply.has_redirect_location:
                break
            url = _web_address(url, reply.headers["location"])
        else:
            raise LinkError("broken", f"it redirects more than {_REDIRECTS} times")
        if not reply.is_success:
            unsure = reply.status_code in (*_BUSY, *_CLOSED)
            why = f"HTTP {reply.status_code} {reply.reason_phrase}".strip()
            raise LinkError("unchecked" if unsure else "broken", why)
        return str(reply.headers.get("content-type", "")).partition(";")[0].strip().lower()

    async def _visit(self, url: httpx.URL) -> httpx.Response:
        host = self._host(url.raw_host)
        name, failures = url.netloc.decode(), host.failures_by_port
        async with host.lock:
            if failures[url.port] >= _FAILURES_IN_A_ROW:
                why = f"{name} was left alone after {_FAILURES_IN_A_ROW} failures in a row"
                raise LinkError("unchecked", why)
            try:
                reply = await self._head_or_get(host, url)
            except PrivateAddressError as error:
                raise LinkError("private", f"{name} is not public") from error
            except _NO_ANSWER as error:
                failures[url.port] += 1
                why = f"no answer from {name} ({str(error) or 'it took too long'})"
                raise LinkError("unchecked", why) from error
            failures[url.port] = failures[url.port] + 1 if reply.status_code in _BUSY else 0
            return reply

    async def _head_or_get(self, host: _Host, url: httpx.URL) -> httpx.Response:
        # Many servers refuse HEAD, or hang up on it, and answer GET well.
        with suppress(httpcore.RemoteProtocolError, httpcore.ReadError):
            reply = await self._ask(host, "HEAD", url)
            if not reply.is_error or reply.status_code == 429:
                return reply
        return await self._ask(host, "GET", url)

    async def _ask(self, host: _Host, method: str, url: httpx.URL) -> httpx.Response:
        target = httpcore.URL(
            scheme=url.raw_scheme, host=url.raw_host, port=url.port, target=url.raw_path
        )
        headers = [("Host", url.netloc.decode()), ("User-Agent", self._agent), ("Accept", "*/*")]
        pause = self._settings.link_pause_seconds
        await anyio.sleep_until(host.ready_at)
        async with self._connections:
            try:
                with anyio.fail_after(self._settings.link_seconds):
                    async with self.pool.stream(method, target, headers=[*headers]) as answer:
                        reply = httpx.Response(answer.status, headers=answer.headers)
                        if method == "HEAD":  # It has no body, and this frees the connection.
                            await answer.aread()
            except _NO_ANSWER:
                host.ready_at = anyio.current_time() + pause
                raise
        host.ready_at = anyio.current_time() + max(pause, _wait_asked_for(reply))
        return reply


def _wait_asked_for(reply: httpx.Response) -> float:
    if reply.status_code not in _BUSY or not (wait := reply.headers.get("retry-after")):
        return 0
    return min(float(wait), _LONGEST_WAIT_SECONDS) if wait.isdecimal() else _LONGEST_WAIT_SECONDS


def _web_address(base: httpx.URL, link: str) -> httpx.URL:
    with suppress(httpx.InvalidURL, ValueError):
        url = base.join(link)
        has_host = re.fullmatch(rb"[\w.:-]+", url.raw_host)
        if url.scheme in ("http", "https") and has_host and 0 <= (url.port or 0) < 2**16:
            return url
    subject = "where it redirects" if base.raw_host else "it"
    raise LinkError("broken", f"{subject} is not a web address")
