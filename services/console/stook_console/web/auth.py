"""Finds out who is asking for a page, and checks that a form came from one of our pages."""

import hashlib
import hmac
import secrets
from collections.abc import AsyncIterator, Callable
from dataclasses import dataclass, field
from typing import Annotated
from urllib.parse import quote, unquote, urlencode, urlsplit

from fastapi import Depends, HTTPException, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import HTMLResponse, RedirectResponse
from starlette.datastructures import FormData, UploadFile

from stook_client.client import Client
from stook_console.accounts.sessions import Sessions
from stook_console.accounts.throttles import Throttles
from stook_console.accounts.users import Users
from stook_console.web.rendering import render
from stook_records.errors import InvalidError
from stook_records.events import Role, may
from stook_records.limits import MIB
from stook_runtime.http.actors import local_actor
from stook_runtime.http.auth import LOCAL

SESSION_COOKIE = "stook_session"
STRANGERS_BYTES = 10 * MIB

_CSRF_COOKIE = "stook_csrf"
_NEWS_COOKIE = "stook_news"
_FORM_BYTES = 1024 * MIB
_FIELD_BYTES = 16 * MIB


@dataclass(frozen=True, slots=True)
class Site:
    users: Users
    sessions: Sessions
    throttles: Throttles
    client_for: Callable[[str], Client]


@dataclass(slots=True)
class Visitor:
    """Whoever asks for a page. Someone who is not signed in has no role.

    While the hub has no users, anyone on the machine's own loopback is an admin.
    """

    site: Site
    request: Request
    user: str | None = None
    role: Role | None = None
    form: FormData = field(default_factory=FormData)
    _seed: str = ""

    @classmethod
    def of(cls, site: Site, request: Request) -> "Visitor":
        visitor = cls(
            site, request, _seed=request.cookies.get(_CSRF_COOKIE) or secrets.token_hex(16)
        )
        if visitor.session and (user := site.sessions.user_of(visitor.session)):
            visitor.user, visitor.role = user.name, user.role
        elif request.scope.get(LOCAL) and not site.users.exist():
            visitor.role = "admin"
        return visitor

    @property
    def session(self) -> str:
        return self.request.cookies.get(SESSION_COOKIE, "")

    @property
    def address(self) -> str:
        return self.request.client.host if self.request.client else ""

    @property
    def client(self) -> Client:
        """A client of the services, with this person's role."""
        own = self.role and not self.user
        return self.site.client_for(
            self.site.sessions.own(local_actor(), "admin") if own else self.session
        )

    @property
    def csrf(self) -> str:
        return hashlib.sha256(f"{self._seed}/{self.session}".encode(errors="replace")).hexdigest()

    def may(self, role: Role) -> bool:
        return may(self.role, role)

    def text(self, name: str) -> str:
        """Returns a field of the form, with the browser's CRLF line ends changed to LF."""
        return next(iter(self.texts(name)), "").replace("\r\n", "\n")

    def texts(self, name: str) -> list[str]:
        values = self.form.getlist(name)
        return [each.replace("\0", "") for each in values if isinstance(each, str) and each]

    def file(self, name: str) -> UploadFile:
        if isinstance(sent := self.form.get(name), UploadFile) and sent.filename:
            return sent
        raise InvalidError("Choose a file first.")

    def page(
        self, template: str, status: int = 200, error: str | None = None, **values: object
    ) -> Response:
        news = unquote(self.request.cookies.get(_NEWS_COOKIE, ""))
        html = render(template, visitor=self, news=news, error=error, **values)
        response = HTMLResponse(html, status)
        if news:
            response.delete_cookie(_NEWS_COOKIE)
        if _CSRF_COOKIE not in self.request.cookies:
            self.remember(response, _CSRF_COOKIE, self._seed)
        return response

    def go(self, path: str, news: str = "", /, **query: object) -> Response:
        """Redirects to another page of the console, which shows `news` once."""
        given = urlencode({k: v for k, v in query.items() if v}, doseq=True)
        response = RedirectResponse(f"{path}{'?' * bool(given)}{given}", 303)
        if news:
            self.remember(response, _NEWS_COOKIE, quote(news[:400], safe=""))
        return response

    def remember(self, response: Response, name: str, value: str) -> None:
        secure = self.request.url.scheme == "https"
        response.set_cookie(name, value, httponly=True, secure=secure, samesite="lax")

    async def read_form(self) -> None:
        headers = self.request.headers
        origin = urlsplit(headers.get("origin", f"//{headers.get('host')}")).netloc
        if origin != headers.get("host") or headers.get("sec-fetch-site", "none") not in (
            "none",
            "same-origin",
        ):
            raise HTTPException(403, "This form was sent from another web site.")
        limit, size = (
            _FORM_BYTES if self.role else STRANGERS_BYTES,
            headers.get("content-length", ""),
        )
        if not size.isdecimal() or int(size) > limit:
            raise HTTPException(
                413, f"That is too much to send. The limit is {limit // MIB:,} MiB."
            )
        self.form = await self.request.form(
            max_files=1, max_fields=20_000, max_part_size=_FIELD_BYTES
        )
        if not hmac.compare_digest(self.text("csrf").encode(errors="replace"), self.csrf.encode()):
            raise HTTPException(
                403, "This form has expired. Go back, reload the page, and try again."
            )


def _needing(role: Role | None) -> object:
    async def admit(request: Request) -> AsyncIterator[Visitor]:
        visitor = await run_in_threadpool(Visitor.of, request.state.site, request)
        request.state.visitor = visitor
        if role and not visitor.role:
            raise HTTPException(401)
        if role and not visitor.may(role):
            raise HTTPException(403, f"This needs the role {role}, and yours is {visitor.role}.")
        try:
            if request.method == "POST":
                await visitor.read_form()
            yield visitor
        finally:
            await visitor.form.close()

    return Depends(admit)


Anyone = Annotated[Visitor, _needing(None)]
Viewer = Annotated[Visitor, _needing("viewer")]
Editor = Annotated[Visitor, _needing("editor")]
Admin = Annotated[Visitor, _needing("admin")]
