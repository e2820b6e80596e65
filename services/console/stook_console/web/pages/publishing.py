"""Previews, promotes, rolls back and withdraws sources, and shows the feeds and their subsets."""

import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Annotated, Literal

from fastapi import Query, Response

from stook_client.client import Client
from stook_client.models.indexer.environments import Move
from stook_client.reports.overview import hub_overview
from stook_client.reports.preflights import current_preflights
from stook_console.web.auth import Editor, Viewer, Visitor
from stook_console.web.page_routes import Part
from stook_console.web.rendering import in_words
from stook_console.web.source_forms import table_in
from stook_records.errors import ConflictError, InvalidError, NotFoundError
from stook_records.wording import count

part = Part()

_FILTERS = ("organizations", "sources", "sets")
_NOTICE_SECONDS = 5  # The provider learns of an edit to hub.toml in a second or two.


@part.get("/publish")
def show_publishing(visitor: Viewer) -> Response:
    client = visitor.client
    return visitor.page(
        "publish.html",
        overviews=hub_overview(client).sources,
        moves=client.indexer.history().first(8),
    )


@part.get("/publish/review")
def review_promotion(
    visitor: Viewer, source: Annotated[list[str] | None, Query()] = None
) -> Response:
    if not source:
        return visitor.go("/publish", "Tick the sources to promote first.")
    client = visitor.client
    moves = client.indexer.preview_promotion(source)
    preflights = current_preflights(client, moves)
    return visitor.page("promotion.html", moves=moves, preflights=preflights)


@part.post("/publish/promote")
def promote(visitor: Editor) -> Response:
    sources = visitor.texts("source")
    runs = dict(zip(sources, visitor.texts("run"), strict=False))
    force = bool(visitor.text("force"))
    moves = visitor.client.indexer.promote(sources, runs=runs, force=force)
    if moves[0].status == "held":
        return visitor.go(
            "/publish/review", "The guard held it. prod is unchanged.", source=sources
        )
    return _moved(visitor, moves)


@part.post("/publish/preflight")
def start_preflight(visitor: Editor) -> Response:
    source, links = visitor.text("preflight"), bool(visitor.text("links"))
    visitor.client.oai_provider.start_preflight(source, links=links)
    return visitor.go("/publish/review", source=visitor.texts("source"))


@part.post("/publish/{kind}")
def roll_back_or_withdraw(kind: Literal["rollbacks", "withdrawals"], visitor: Editor) -> Response:
    indexer = visitor.client.indexer
    move = indexer.roll_back if kind == "rollbacks" else indexer.unpublish
    return _moved(visitor, move("prod", visitor.texts("source")))


@part.get("/publish/history")
def show_history(visitor: Viewer, source: str | None = None, cursor: str | None = None) -> Response:
    moves = visitor.client.indexer.history(source).page(50, cursor)
    return visitor.page("history.html", moves=moves, source=source)


@part.get("/feeds")
def show_feeds(visitor: Viewer, edit: str = "") -> Response:
    return _feeds(visitor, edit)


@part.post("/feeds/subsets")
def save_subset(visitor: Editor) -> Response:
    key, removing = visitor.text("key").strip(), visitor.text("action") == "remove"
    subset: dict[str, object] = {name: visitor.texts(name) or None for name in _FILTERS}
    subset |= {name: visitor.text(name).strip() or None for name in ("name", "query")}
    changes = {"subsets": {key: None if removing else subset}}
    try:
        visitor.client.harvester.hub.change_settings(changes, visitor.text("version"))
    except (InvalidError, ConflictError) as error:
        return _feeds(visitor, key, subset, str(error))
    deadline = time.monotonic() + _NOTICE_SECONDS
    while time.monotonic() < deadline and _is_served(visitor.client, key) == removing:
        time.sleep(0.2)
    return visitor.go("/feeds", f"The subset {key} is {'removed' if removing else 'saved'}.")


def _is_served(client: Client, subset: str) -> bool:
    with suppress(NotFoundError):
        return bool(client.oai_provider.feed(f"subset:{subset}"))
    return False


def _feeds(
    visitor: Visitor, key: str, subset: Mapping[str, object] | None = None, error: str | None = None
) -> Response:
    client = visitor.client
    file = client.harvester.hub.settings() if visitor.may("editor") else None
    subsets = table_in(file.settings, "subsets") if file else {}
    return visitor.page(
        "feeds.html",
        feeds=list(client.oai_provider.feeds()),
        visits=client.oai_provider.visits().first(20),
        sources=list(client.harvester.sources()),
        file=file,
        key=key,
        subset=subset or table_in(subsets, key),
        exists=key in subsets,
        error=error,
    )


def _moved(visitor: Visitor, moves: Sequence[Move]) -> Response:
    records = visitor.client.oai_provider.feed("prod").records
    names = (
        ", ".join(each.source for each in moves) if len(moves) < 4 else count(len(moves), "source")
    )
    status = in_words(moves[0].status).capitalize()
    return visitor.go("/publish", f"{status}: {names}. prod now has {count(records, 'record')}.")
