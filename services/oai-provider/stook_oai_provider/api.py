"""Declares the routes that show the feeds and who has harvested them."""

from datetime import UTC, datetime
from typing import Annotated

from fastapi import Path

from stook_client.models.oai_provider.feeds import FeedStatus, Visit
from stook_client.models.paging import Page
from stook_client.models.values import Text
from stook_oai_provider.ledger.feed_names import path_of, require_feed
from stook_oai_provider.ledger.feeds import Feeds, View
from stook_oai_provider.protocol.visits import Visits
from stook_runtime.http.paging import Window, page_of_list
from stook_runtime.http.roles import needs
from stook_runtime.http.router import Router

FeedName = Annotated[Text, Path(description="`prod`, `dev` or `subset:NAME`", examples=["prod"])]


_AT = datetime(2026, 1, 5, 9, 30, tzinfo=UTC)
_REQUEST = "verb=ListRecords&metadataPrefix=oai_dc"
EXAMPLES = [
    FeedStatus("prod", "/oai", 1180, 4, ["maps"], ["oai_dc"], []),
    Visit(
        "20260105-093000-0-4be1a7", "prod", "192.0.2.7", "Java/11", _REQUEST, _AT, _AT, 1184, True
    ),
]


def routes(feeds: Feeds, visits: Visits) -> Router:
    router = Router()

    @router.get("/feeds")
    @needs("viewer")
    def list_feeds(window: Window) -> Page[FeedStatus]:
        names = page_of_list(feeds.names(), str, window)
        return Page(items=[feeds.read(name, _status) for name in names.items], next=names.next)

    @router.get("/feeds/{feed}")
    @needs("viewer")
    def get_feed(feed: FeedName) -> FeedStatus:
        """What a feed holds. Like any request for the feed, it shows the latest move."""
        return feeds.read(feed, _status)

    @router.get("/visits")
    @needs("viewer")
    def list_visits(window: Window, feed: Text | None = None) -> Page[Visit]:
        """Who harvested, and whether they reached the end. The newest first."""
        page = visits.page(feed, window)
        if feed and not page.items and not window.cursor:  # A removed subset may have had visits.
            require_feed(feed, feeds.names())
        return page

    return router


def _status(view: View) -> FeedStatus:
    return FeedStatus(
        view.name,
        f"/oai{path_of(view.name)}",
        *view.ledger.count_by_state(),
        list(view.contents.sets),
        sorted(view.contents.formats),
        view.ledger.clashes(),
    )
