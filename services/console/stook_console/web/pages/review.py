"""Searching an environment, with thumbnails and facets."""

import re
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Annotated, Any

from fastapi import Query, Response
from pydantic import Field

from stook_client.http import Json
from stook_console.web.auth import Viewer
from stook_console.web.page_routes import Part
from stook_console.web.rendering import is_web_address, link
from stook_console.web.scopes import Scope
from stook_records.errors import InvalidError

part = Part()

_PAGE = 24
# What to call a facet, and the endings of the fields that may hold it, the best first.
_FACETS = {
    "Collection": ("_isPartOf", "_relatedItem_titleInfo_title", "_relation", "_collection"),
    "Type": ("_type", "_typeOfResource", "_genre"),
    "Rights": ("_rights", "_accessCondition", "_userestrict_p"),
    "Subject": ("_subject", "_subject_topic"),
}
_TITLES = ("_title", "_unittitle", "_titleproper")
_THUMBNAILS = ("_preview", "_thumbnail", "_object", "_thumbnail_url")
_PICTURE = re.compile(r"thumb|\.(jpe?g|png|gif|webp)$", re.IGNORECASE)


class Review(Scope):
    q: str = ""
    where: list[str] = Field([])
    missing: list[str] = Field([])
    facet: list[str] = Field([])
    cursor: str = ""

    def changed(self, **changes: Any) -> str:
        """The address of this search with some changes, from its first page."""
        return link(
            "review",
            **self.query | self.model_dump(include={"q", "where", "missing", "facet"}) | changes,
        )


@part.get("/review")
def show_review(visitor: Viewer, review: Annotated[Review, Query()]) -> Response:
    api = visitor.api
    if not (scope := review.resolve(api)):
        return review.wait(visitor)
    known = api.get("indexer", "fields", "names", **scope)
    usual = {label: _choose(known, endings) for label, endings in _FACETS.items()}
    labels = {"@organization": "Institution", "@source": "Source"}
    labels |= {name: label for label, name in usual.items() if name}
    labels = {name: name for name in review.facet if name} | labels
    filters = review.model_dump(include={"q", "where", "missing"})
    held = (
        ()
        if review.env == "harvested"
        else api.each("indexer", "environments", review.env, "sources")
    )
    results, error = None, None
    try:
        page = {"limit": _PAGE, "cursor": review.cursor or None, "facet_limit": 8}
        results = api.get("indexer", "search", **scope, **filters, **page, facet=list(labels))
    except InvalidError as mistake:
        error = str(mistake)
    return visitor.page(
        "review.html",
        scope=review,
        sources=list(api.each("harvester", "sources")),
        known=known,
        runs={each["source"]: each["run"] for each in held},
        labels=labels,
        results=results,
        cards=[_card(hit) for hit in results["items"]] if results else [],
        error=error,
    )


def _choose(names: Iterable[str], endings: Sequence[str]) -> str | None:
    ranked = sorted(names, key=len)
    return next((n for end in endings for n in ranked if n.lower().endswith(end.lower())), None)


def _card(hit: Json) -> Json:
    fields: dict[str, list[str]] = hit["fields"]

    def first(endings: Sequence[str]) -> list[str]:
        return fields.get(_choose(fields, endings) or "", [])

    pictures = (value for values in fields.values() for value in values if _PICTURE.search(value))
    return hit | {
        "title": next(iter(first(_TITLES)), None),
        "thumbnail": next(filter(is_web_address, chain(first(_THUMBNAILS), pictures)), None),
        "date": next(iter(first(("_date", "_dateCreated", "_dateIssued", "_unitdate"))), None),
    }
