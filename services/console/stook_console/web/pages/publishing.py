"""What a promotion would change; promoting, rolling back and withdrawing; the feeds."""

import time
from collections.abc import Sequence
from contextlib import suppress
from typing import Annotated, Literal

from fastapi import Query, Response

from stook_client.http import Api, Json
from stook_console.web.auth import Editor, Viewer, Visitor
from stook_console.web.page_routes import Part
from stook_console.web.rendering import in_words
from stook_console.web.source_status import standings
from stook_records.errors import ConflictError, InvalidError, NotFoundError
from stook_records.wording import count

part = Part()

_FILTERS = ("organizations", "sources", "sets")
_NOTICE_SECONDS = 5  # The provider hears of an edit to hub.toml in a second or two.


@part.get("/publish")
def show_publishing(visitor: Viewer) -> Response:
    api = visitor.api
    return visitor.page(
        "publish.html",
        standings=standings(api),
        moves=api.get("indexer", "history", limit=8)["items"],
    )


@part.get("/publish/review")
def review_promotion(
    visitor: Viewer, source: Annotated[list[str] | None, Query()] = None
) -> Response:
    if not source:
        return visitor.go("/publish", "Tick the sources to promote first.")
    api = visitor.api
    moves = api.get("indexer", "promotions", "preview", source=source)
    tasks = api.get("oai-provider", "tasks", limit=200)["items"]
    runs = {each["source"]: api.get("harvester", "runs", each["run"]) for each in moves}
    preflights = {
        task["request"]["source"]: task
        for task in reversed(tasks)
        if task["kind"] == "preflight" and task["request"]["environment"] == "dev"
        if (run := runs.get(task["request"]["source"]))
        and task["created"] > (run["finished"] or "")
    }
    return visitor.page("promotion.html", moves=moves, preflights=preflights)


@part.post("/publish/promote")
def promote(visitor: Editor) -> Response:
    sources = visitor.texts("source")
    runs = dict(zip(sources, visitor.texts("run"), strict=False))
    force = bool(visitor.text("force"))
    moves = visitor.api.post("indexer", "promotions", sources=sources, runs=runs, force=force)
    if moves[0]["status"] == "held":
        return visitor.go(
            "/publish/review", "The guard held it. prod is unchanged.", source=sources
        )
    return _moved(visitor, moves)


@part.post("/publish/preflight")
def start_preflight(visitor: Editor) -> Response:
    asked = {"source": visitor.text("preflight"), "links": bool(visitor.text("links"))}
    visitor.api.post("oai-provider", "preflights", **asked)
    return visitor.go("/publish/review", source=visitor.texts("source"))


@part.post("/publish/{kind}")
def take_back(kind: Literal["rollbacks", "withdrawals"], visitor: Editor) -> Response:
    sources = visitor.texts("source")
    return _moved(
        visitor, visitor.api.post("indexer", "environments", "prod", kind, sources=sources)
    )


@part.get("/publish/history")
def show_history(visitor: Viewer, source: str | None = None, cursor: str | None = None) -> Response:
    moves = visitor.api.get("indexer", "history", source=source, cursor=cursor, limit=50)
    return visitor.page("history.html", moves=moves, source=source)


@part.get("/feeds")
def show_feeds(visitor: Viewer, edit: str = "") -> Response:
    return _feeds(visitor, edit)


@part.post("/feeds/subsets")
def save_subset(visitor: Editor) -> Response:
    key, removing = visitor.text("key").strip(), visitor.text("action") == "remove"
    subset: Json = {name: visitor.texts(name) or None for name in _FILTERS}
    subset |= {name: visitor.text(name).strip() or None for name in ("name", "query")}
    changes = {"subsets": {key: None if removing else subset}}
    try:
        visitor.api.patch(
            "harvester", "hub", "settings", changes=changes, version=visitor.text("version")
        )
    except (InvalidError, ConflictError) as error:
        return _feeds(visitor, key, subset, str(error))
    deadline = time.monotonic() + _NOTICE_SECONDS
    while time.monotonic() < deadline and _is_served(visitor.api, key) == removing:
        time.sleep(0.2)
    return visitor.go("/feeds", f"The subset {key} is {'removed' if removing else 'saved'}.")


def _is_served(api: Api, subset: str) -> bool:
    with suppress(NotFoundError):
        return bool(api.get("oai-provider", "feeds", f"subset:{subset}"))
    return False


def _feeds(
    visitor: Visitor, key: str, subset: Json | None = None, error: str | None = None
) -> Response:
    api = visitor.api
    file = api.get("harvester", "hub", "settings") if visitor.may("editor") else None
    return visitor.page(
        "feeds.html",
        feeds=list(api.each("oai-provider", "feeds")),
        visits=api.get("oai-provider", "visits", limit=20)["items"],
        sources=list(api.each("harvester", "sources")),
        file=file,
        key=key,
        subset=subset or (file["settings"].get("subsets", {}).get(key, {}) if file else {}),
        error=error,
    )


def _moved(visitor: Visitor, moves: Sequence[Json]) -> Response:
    records = visitor.api.get("oai-provider", "feeds", "prod")["records"]
    names = (
        ", ".join(each["source"] for each in moves)
        if len(moves) < 4
        else count(len(moves), "source")
    )
    status = in_words(moves[0]["status"]).capitalize()
    return visitor.go("/publish", f"{status}: {names}. prod now has {count(records, 'record')}.")
