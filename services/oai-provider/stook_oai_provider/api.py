"""The provider's routes: the feeds themselves, and an API about them."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from urllib.parse import parse_qsl

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import RedirectResponse

from stook_index.values import Environment
from stook_oai_provider.feeds import Feeds, View
from stook_oai_provider.verbs import answer

_PATHS: dict[Environment, str] = {"prod": "/oai", "dev": "/oai/dev"}
_LONGEST_FORM = 64 * 1024
# A record may hold XHTML, whose scripts a browser would run even in an XML page.
_INERT = {"Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'; img-src data:"}


@dataclass(frozen=True, slots=True)
class FeedStatus:
    feed: Environment
    path: str
    records: int
    tombstones: int
    sets: list[str]
    formats: list[str]


EXAMPLES = [FeedStatus("prod", "/oai", 1180, 4, ["maps"], ["oai_dc"])]


def routes(feeds: Feeds) -> APIRouter:
    router = APIRouter()

    @router.get("/feeds/{feed}")
    def get_feed(feed: Environment) -> FeedStatus:
        """What a feed holds. Like any request for the feed, it waits for a move to finish."""
        return feeds.read(feed, _status)

    return router


def _status(view: View) -> FeedStatus:
    sets, formats = list(view.contents.sets), sorted(view.contents.formats)
    return FeedStatus(view.name, _PATHS[view.name], *view.ledger.count_by_state(), sets, formats)


def public_routes(feeds: Feeds) -> APIRouter:
    router = APIRouter(include_in_schema=False)
    for feed, path in _PATHS.items():
        router.add_api_route(path, _endpoint(feeds, feed), methods=["GET", "HEAD", "POST"])

    @router.get("/")
    def home() -> RedirectResponse:
        return RedirectResponse("oai?verb=Identify")

    return router


def _endpoint(feeds: Feeds, feed: Environment) -> Callable[[Request], Awaitable[Response]]:
    async def oai(request: Request) -> Response:
        form = b""
        async for chunk in request.stream():
            if len(form := form + chunk) > _LONGEST_FORM:
                raise HTTPException(413, "No OAI-PMH request is this long.")
        pairs = request.query_params.multi_items()
        pairs += parse_qsl(form.decode(errors="replace"), keep_blank_values=True)
        address = str(request.url.replace(query=""))
        reply = await run_in_threadpool(feeds.read, feed, lambda view: answer(view, pairs, address))
        return Response(reply, media_type="text/xml; charset=utf-8", headers=_INERT)

    return oai
