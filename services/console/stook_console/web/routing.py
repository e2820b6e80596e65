"""Puts all pages under one router, which shows errors as pages and adds security headers."""

from collections.abc import Callable, Coroutine
from http import HTTPStatus
from pathlib import Path
from typing import Literal

from fastapi import APIRouter, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import FileResponse
from fastapi.routing import APIRoute
from pydantic import ValidationError
from starlette.exceptions import HTTPException

from stook_console.accounts.throttles import ThrottledError
from stook_console.web import demo_pictures
from stook_console.web.auth import Anyone, Site, Visitor
from stook_console.web.pages import PARTS
from stook_records import StookError
from stook_runtime.http.problems import STATUSES, problem

_HEADERS = {
    # Thumbnails come from contributors' own servers.
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' https: http:; "
        "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}
_TITLES = {
    403: "Not allowed",
    404: "Not found",
    409: "Not just now",
    413: "Too large",
    422: "That did not work",
    429: "Too many tries",
    503: "A service is away",
}


def pages(site: Site) -> APIRouter:
    class Page(APIRoute):
        def get_route_handler(self) -> Callable[[Request], Coroutine[object, object, Response]]:
            handle = super().get_route_handler()

            async def answer(request: Request) -> Response:
                request.state.site, request.state.visitor = site, Visitor(site, request)
                try:
                    response = await handle(request)
                except (
                    StookError,
                    HTTPException,
                    RequestValidationError,
                    ValidationError,
                ) as error:
                    response = _error_page(request.state.visitor, error)
                for name, value in _HEADERS.items():
                    response.headers.setdefault(name, value)
                return response

            return answer

    router = APIRouter(include_in_schema=False, route_class=Page)
    for part in PARTS:
        for method, path, endpoint in part.listed:
            router.add_api_route(path, endpoint, methods=[method], response_model=None)
    router.add_api_route("/static/{name}", _asset)
    router.add_api_route(demo_pictures.ROUTE, demo_pictures.send_picture)
    router.add_api_route("/{path:path}", _not_found)
    return router


def _asset(name: Literal["stook.css", "stook.js", "stook.svg"]) -> Response:
    return FileResponse(
        Path(__file__).with_name("static") / name, headers={"Cache-Control": "no-cache"}
    )


def _not_found(path: str, visitor: Anyone) -> Response:
    if path.startswith("api/"):
        return problem(404, "Not Found")
    raise HTTPException(404, "There is no such page.")


def _error_page(visitor: Visitor, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        status, message = error.status_code, error.detail
    elif isinstance(error, RequestValidationError | ValidationError):
        status, message = 404, "This address lacks a part, or has a wrong one."
    else:
        statuses = {**STATUSES, ThrottledError: 429}
        status = next((code for kind, code in statuses.items() if isinstance(error, kind)), 422)
        message = str(error)
    if status == HTTPStatus.UNAUTHORIZED:
        url = visitor.request.url
        wanted = f"{url.path}?{url.query}".rstrip("?") if visitor.request.method == "GET" else ""
        return visitor.go("/sign-in", then=wanted.removeprefix("/") and wanted)
    title = _TITLES.get(status, HTTPStatus(status).phrase)
    return visitor.page("error.html", status, title=title, message=message)
