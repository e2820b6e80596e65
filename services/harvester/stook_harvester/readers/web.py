"""Sends requests to a contributor's web server: politely, with retries, and within limits."""

import os
import ssl
import time
from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from importlib.metadata import version
from typing import IO, TypeVar
from urllib.parse import quote, unquote, urlencode

import httpx

from stook_client.models.harvester.settings import Access
from stook_client.transport import default_ssl_context
from stook_harvester.readers import HarvestError
from stook_harvester.readers.context import ReadContext
from stook_records.limits import MIB

Result = TypeVar("Result")

_FIRST_WAIT_SECONDS = 0.5
_LONGEST_BACKOFF_SECONDS = 120
_LONGEST_RETRY_AFTER_SECONDS = 3600
_SLOWEST_BYTES_A_SECOND = 1000


class TransientError(Exception):
    """A fault that a retry may avoid. Its text follows the URL, as in "did not answer"."""

    def __init__(self, what: str, retry_after: float = 0) -> None:
        super().__init__(what)
        self.retry_after = retry_after


class RetriesExhaustedError(HarvestError):
    """Every try met a transient fault. `answered` is whether the last try reached the server."""

    def __init__(self, message: str, answered: bool) -> None:
        super().__init__(message)
        self.answered = answered


class _UnreachableError(TransientError):
    """The fault lies with the server as a whole, not with what was asked of it."""


class WebClient:
    """A client for one URL. `url` is for messages and has no password.

    `tries` counts the tries of the last request.
    """

    def __init__(self, url: str, access: Access, context: ReadContext) -> None:
        given = httpx.URL(url)
        self._url = given.copy_with(userinfo=b"")
        self.url = str(self._url)
        self.tries = 0
        self._access = access
        self._context = context
        self._credentials = httpx.Headers(_credentials(access, given))
        contact = f"; mailto:{quote(context.contact, '@+')}" if context.contact else ""
        self._http = httpx.Client(
            headers={"User-Agent": f"Stook/{version('stook')} (metadata harvester{contact})"},
            timeout=access.timeout,
            follow_redirects=True,
            proxy=access.proxy,
            verify=self._ssl_context() if access.ca_file else default_ssl_context(),
            event_hooks={"request": [self._add_credentials]},
        )

    def close(self) -> None:
        self._http.close()

    def get(
        self,
        arguments: Mapping[str, str],
        body: IO[bytes],
        limit: int,
        read: Callable[[httpx.Response], Result],
    ) -> Result:
        """Fill `body` with at most `limit` bytes, and give what `read` then makes of the reply.

        `read` sees every status. To have another try it raises `TransientError`, as `check_status`
        does. Raises `HarvestError`.
        """
        self.tries = 0
        while True:
            self.tries += 1
            try:
                with self._context.lock_host(self._url.netloc.decode()):
                    response = self._receive(self._address(arguments), body, limit)
                    self._context.pause(self._access.delay)
                return read(response)
            except TransientError as fault:
                self._back_off(fault)

    def check_status(self, response: httpx.Response) -> None:
        status = response.status_code
        what = f"answered HTTP {status} {response.reason_phrase}".rstrip()
        if status in (429, 503):
            raise _UnreachableError(what, _retry_after(response))
        if status == 408 or response.is_server_error:
            raise TransientError(what, _retry_after(response))
        if status in (401, 403):
            raise HarvestError(
                f"{self.url} {what}, so it blocks us. Ask the contributor to let the hub in. "
                "A password or key goes in a source's `auth_env` or `headers_env`, or in a "
                "command's option that ends in auth-env."
            )
        if not response.is_success:
            raise HarvestError(f"{self.url} {what}. Check the address with the contributor.")

    def _address(self, arguments: Mapping[str, str]) -> httpx.URL:
        """Add arguments to the URL. The rest of its own query stays exactly as it is written."""
        pairs = self._url.query.decode().split("&")
        own = [pair for pair in pairs if pair and unquote(pair.partition("=")[0]) not in arguments]
        query = "&".join(filter(None, [*own, urlencode(arguments, quote_via=quote)]))
        return self._url.copy_with(query=query.encode() or None)

    def _back_off(self, fault: TransientError) -> None:
        what = f"{self.url} {fault}"
        if fault.retry_after > _LONGEST_RETRY_AFTER_SECONDS:
            hours = fault.retry_after / 3600
            raise HarvestError(f"{what}, and asks us to come back in {hours:,.1f} hours.")
        if self.tries > self._access.retries:
            tries = f" Stook tried {self.tries} times." if self.tries > 1 else ""
            raise RetriesExhaustedError(f"{what}.{tries}", not isinstance(fault, _UnreachableError))
        backoff = min(_FIRST_WAIT_SECONDS * 2 ** (self.tries - 1), _LONGEST_BACKOFF_SECONDS)
        wait = max(fault.retry_after, backoff)
        why = f"{what}. The next try comes after {wait:,.0f} s."
        if not fault.retry_after:
            self._context.pause(wait, why)
            return
        # Retry-After applies to every source on this host.
        with self._context.lock_host(self._url.netloc.decode()):
            self._context.pause(wait, why)

    def _receive(self, url: httpx.URL, body: IO[bytes], limit: int) -> httpx.Response:
        body.seek(0)
        body.truncate()
        try:
            with self._http.stream("GET", url) as response:
                self._copy(response, body, limit)
        except (httpx.ConnectError, httpx.ConnectTimeout, httpx.ProxyError) as error:
            if _is_untrusted(error):
                raise HarvestError(
                    f"{self.url} has a certificate that cannot be trusted ({error}). Tell the "
                    "contributor, or name their certificate authority's file in `ca_file`."
                ) from error
            raise _UnreachableError(f"cannot be reached ({error})") from error
        except httpx.TimeoutException as error:
            raise TransientError(f"did not answer in {self._access.timeout:g} s") from error
        except (httpx.TooManyRedirects, httpx.UnsupportedProtocol, httpx.InvalidURL) as error:
            raise HarvestError(f"{self.url} redirects to nowhere ({error}).") from error
        except httpx.RequestError as error:
            raise TransientError(f"broke off its answer ({error})") from error
        body.seek(0)
        return response

    def _copy(self, response: httpx.Response, body: IO[bytes], limit: int) -> None:
        deadline = time.monotonic() + self._access.timeout
        for chunk in response.iter_bytes():
            self._context.check()
            body.write(chunk)
            if body.tell() > limit:
                raise HarvestError(
                    f"{self.url} sent an answer of over {limit // MIB:,} MiB, which is the limit."
                )
            # A time-out counts from the last byte, so alone it would let a trickle go on for ever.
            if time.monotonic() > deadline + body.tell() / _SLOWEST_BYTES_A_SECOND:
                raise TransientError("sends its answer too slowly")

    def _add_credentials(self, request: httpx.Request) -> None:
        """Our headers follow a redirect to https, but not one to another server."""
        url, home = request.url, self._url
        if url.netloc == home.netloc and url.scheme in (home.scheme, "https"):
            request.headers.update(self._credentials)
        else:
            for name in self._credentials.keys() - {"user-agent"}:
                request.headers.pop(name, None)

    def _ssl_context(self) -> ssl.SSLContext:
        context = httpx.create_ssl_context()
        try:
            context.load_verify_locations(self._context.hub / str(self._access.ca_file))
        except OSError as error:
            raise HarvestError(
                f"`ca_file`, {self._access.ca_file}, is not a file of PEM certificates: "
                f"{error.strerror}."
            ) from error
        return context


def _credentials(access: Access, url: httpx.URL) -> dict[str, str]:
    headers = access.headers | {name: _secret(each) for name, each in access.headers_env.items()}
    if not all(value.isascii() and value.isprintable() for value in headers.values()):
        raise HarvestError("Each variable in `headers_env` must hold one line of ASCII.")
    user, colon, password = url.username, ":", url.password
    if access.auth_env:
        user, colon, password = _secret(access.auth_env).partition(":")
    if not colon:
        raise HarvestError(f"The environment variable {access.auth_env} must be USER:PASSWORD.")
    if user:
        signed = next(httpx.BasicAuth(user, password).auth_flow(httpx.Request("GET", url)))
        headers["Authorization"] = signed.headers["Authorization"]
    return headers


def _secret(variable: str) -> str:
    if value := os.environ.get(variable, "").strip():
        return value
    raise HarvestError(f"The environment variable {variable} is not set where the harvester runs.")


def _is_untrusted(error: BaseException | None) -> bool:
    while error and not isinstance(error, ssl.SSLCertVerificationError):
        error = error.__cause__ or error.__context__
    return error is not None


def _retry_after(response: httpx.Response) -> float:
    value = response.headers.get("Retry-After", "").strip()
    if value.isdecimal():
        return float(value)
    try:
        return max(0, (parsedate_to_datetime(value) - datetime.now(UTC)).total_seconds())
    except (TypeError, ValueError):
        return 0
