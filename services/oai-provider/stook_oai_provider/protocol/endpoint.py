"""Serves the feeds at their public addresses."""

from urllib.parse import parse_qsl

from fastapi import HTTPException, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import HTMLResponse
from isal import igzip

from stook_oai_provider.ledger.feed_names import SUBSET
from stook_oai_provider.ledger.feeds import Feeds
from stook_oai_provider.protocol.html import as_page, is_person
from stook_oai_provider.protocol.verbs import answer
from stook_oai_provider.protocol.visits import Visits
from stook_runtime.http.roles import needs
from stook_runtime.http.router import Router

_METHODS = ["GET", "HEAD", "POST"]
_LONGEST_FORM = 64 * 1024
_VARY = "Accept, Sec-Fetch-Mode, Upgrade-Insecure-Requests"
_HEADERS = {
    # A record may hold XHTML, whose scripts a browser would run even in an XML page.
    "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'; img-src data:",
    "Vary": _VARY,
}


def _xml_response(body: bytes, accepted: str) -> Response:
    """Compress here with igzip: the app's own gzip would take as long as making the page."""
    headers = _HEADERS
    if "gzip" in accepted:
        body = igzip.compress(body, compresslevel=1)
        headers = headers | {"Content-Encoding": "gzip", "Vary": f"{_VARY}, Accept-Encoding"}
    return Response(body, media_type="text/xml; charset=utf-8", headers=headers)


def feed_routes(feeds: Feeds, visits: Visits) -> Router:
    router = Router()

    def respond(feed: str, request: Request, pairs: list[tuple[str, str]]) -> Response:
        address = str(request.url.replace(query=""))
        if is_person(request.headers):
            asked = pairs or [("verb", "Identify")]
            page = feeds.read(feed, lambda view: as_page(view, answer(view, asked, address).xml))
            return HTMLResponse(page, headers=_HEADERS)
        reply = feeds.read(feed, lambda view: answer(view, pairs, address))
        if reply.step and request.method != "HEAD":
            client = request.client.host if request.client else ""
            visits.note(feed, client, request.headers.get("user-agent", ""), reply.step)
        return _xml_response(reply.xml, request.headers.get("accept-encoding", ""))

    async def serve(feed: str, request: Request) -> Response:
        form = b""
        async for chunk in request.stream():
            if len(form := form + chunk) > _LONGEST_FORM:
                raise HTTPException(413, "No OAI-PMH request is this long.")
        pairs = request.query_params.multi_items()
        pairs += parse_qsl(form.decode(errors="replace"), keep_blank_values=True)
        return await run_in_threadpool(respond, feed, request, pairs)

    @router.api_route("/oai", methods=_METHODS)
    @needs(None)
    async def serve_prod(request: Request) -> Response:
        return await serve("prod", request)

    @router.api_route("/oai/dev", methods=_METHODS)
    @needs("viewer")
    async def serve_dev(request: Request) -> Response:
        return await serve("dev", request)

    @router.api_route("/oai/subset/{subset}", methods=_METHODS)
    @needs(None)
    async def serve_subset(subset: str, request: Request) -> Response:
        return await serve(SUBSET + subset.replace("\0", ""), request)

    return router
