"""Who is asking for a page, and whether a form truly comes from one of ours."""

import hashlib
import hmac
import secrets
from collections.abc import AsyncIterator, Callable
from dataclasses import dataclass, field
from typing import Annotated, Any
from urllib.parse import quote, unquote, urlencode, urlsplit

from fastapi import Depends, HTTPException, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import HTMLResponse, RedirectResponse
from starlette.datastructures import FormData, UploadFile

from stook_client.http import Api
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
    reach: Callable[[str], Api]


@dataclass(slots=True)
class Visitor:
    """A stranger has no role. On a machine's own loopback with no users, anyone is an admin."""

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
    def api(self) -> Api:
        """The services, as this person."""
        own = self.role and not self.user
        return self.site.reach(
            self.site.sessions.own(local_actor(), "admin") if own else self.session
        )

    @property
    def csrf(self) -> str:
        return hashlib.sha256(f"{self._seed}/{self.session}".encode(errors="replace")).hexdigest()

    def may(self, role: Role) -> bool:
        return may(self.role, role)

    def text(self, name: str) -> str:
        """A field of the form. Browsers send every line end as CRLF."""
        return next(iter(self.texts(name)), "").replace("\r\n", "\n")

    def texts(self, name: str) -> list[str]:
        values = self.form.getlist(name)
        return [each.replace("\0", "") for each in values if isinstance(each, str) and each]

    def file(self, name: str) -> UploadFile:
        if isinstance(sent := self.form.get(name), UploadFile) and sent.filename:
            return sent
        raise InvalidError("Choose a file first.")

    def page(self, template: str, status: int = 200, **values: Any) -> Response:
        news = unquote(self.request.cookies.get(_NEWS_COOKIE, ""))
        response = HTMLResponse(render(template, visitor=self, news=news, **values), status)
        if news:
            response.delete_cookie(_NEWS_COOKIE)
        if _CSRF_COOKIE not in self.request.cookies:
            self.remember(response, _CSRF_COOKIE, self._seed)
        return response

    def go(self, path: str, news: str = "", /, **query: Any) -> Response:
        """Send the browser on to another page of ours, which says what has been done."""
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


def _needing(role: Role | None) -> Any:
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
