"""Checks a request's token against the role that its route needs.

The console's pages have a sign-in of their own.
"""

import base64
import re

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers
from starlette.responses import Response
from starlette.types import Receive, Scope, Send

from stook_records.errors import OutageError
from stook_records.events import Role, may
from stook_runtime.http.actors import ACTOR
from stook_runtime.http.dispatcher import ServiceDispatcher
from stook_runtime.http.problems import problem
from stook_runtime.http.tokens import TokenCache

LOCAL = "stook.local"  # In a request's scope: whether it comes from this machine's own programs.

_LOCAL_HOST = re.compile(r"(localhost|127(\.\d+){3}|\[::1\])(:\d+)?")


class Authentication:
    """Until a token exists, local programs need none if the server listens on loopback."""

    def __init__(self, app: ServiceDispatcher, token_cache: TokenCache, on_loopback: bool) -> None:
        self._app = app
        self._token_cache = token_cache
        self._on_loopback = on_loopback

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        refusal = None
        scope[LOCAL] = self._on_loopback and _is_local(Headers(scope=scope))
        if needed := self._app.role_needed(scope["method"], scope["path"]):
            try:
                refusal = await run_in_threadpool(self._authorize, needed, scope)
            except OutageError:
                refusal = problem(503, "Tokens cannot be checked just now.", {"Retry-After": "5"})
        await (refusal or self._app)(scope, receive, send)

    def _authorize(self, needed: Role, scope: Scope) -> Response | None:
        headers = Headers(scope=scope)
        if scope[LOCAL] and self._token_cache.is_empty():
            return None
        secret = _secret(headers, allow_basic=needed == "viewer")
        access = self._token_cache.find(secret) if secret else None
        if not (access and (role := access.role)):
            what = "The token is unknown or revoked." if secret else "This needs a token."
            advice = "Send it as `Authorization: Bearer TOKEN`, or set STOOK_TOKEN for commands."
            return problem(
                401, f"{what} {advice}", {"WWW-Authenticate": "Bearer, Basic realm=Stook"}
            )
        if not may(role, needed):
            return problem(403, f"This needs the role {needed}, and the token's role is {role}.")
        scope[ACTOR] = access.name
        return None


def _is_local(headers: Headers) -> bool:
    """Whether a request is neither forwarded by a proxy nor sent by another site's page."""
    host = headers.get("host", "")
    return (
        bool(_LOCAL_HOST.fullmatch(host))
        and headers.get("origin", f"http://{host}") == f"http://{host}"
        and not any(name in headers for name in ("forwarded", "x-forwarded-for"))
    )


def _secret(headers: Headers, allow_basic: bool) -> str | None:
    """Read the token from the Authorization header.

    Harvesters know only basic auth. Browsers send it unasked, so it is allowed only for reading.
    """
    scheme, _, credentials = headers.get("authorization", "").partition(" ")
    if scheme.lower() == "bearer":
        return credentials.strip()
    if scheme.lower() == "basic" and allow_basic:
        try:
            return base64.b64decode(credentials).decode().partition(":")[2]
        except ValueError:
            return None
    return None
