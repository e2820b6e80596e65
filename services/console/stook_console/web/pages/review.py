"""Searches an environment, and shows the records with thumbnails and facets."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Annotated

from fastapi import Query, Response
from pydantic import Field

from stook_client.services.indexer import select
from stook_console.web.auth import Viewer
from stook_console.web.page_routes import Part
from stook_console.web.rendering import is_web_address, link
from stook_console.web.scopes import PageScope
from stook_fields.hits import Hit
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


class SearchPage(PageScope):
    q: str = ""
    where: list[str] = Field([])
    missing: list[str] = Field([])
    facet: list[str] = Field([])
    cursor: str = ""

    def changed(self, **changes: object) -> str:
        """Returns the address of this search's first page, with some changes."""
        return link(
            "review",
            **self.query | self.model_dump(include={"q", "where", "missing", "facet"}) | changes,
        )


@dataclass(frozen=True, slots=True)
class _Card:
    source: str
    harvested_id: str
    title: str | None
    thumbnail: str | None
    date: str | None


@part.get("/review")
def show_review(visitor: Viewer, review: Annotated[SearchPage, Query()]) -> Response:
    client = visitor.client
    if not (scope := review.resolve(client)):
        return review.wait(visitor)
    known = client.indexer.field_names(scope)
    usual = {label: _choose(known, endings) for label, endings in _FACETS.items()}
    labels = {"@organization": "Institution", "@source": "Source"}
    labels |= {name: label for label, name in usual.items() if name}
    labels = {name: name for name in review.facet if name} | labels
    selection = select(scope, review.q, review.where, review.missing)
    held = {} if review.env == "harvested" else client.indexer.holdings(review.env)
    results, error = None, None
    try:
        results = client.indexer.search(
            selection, limit=_PAGE, cursor=review.cursor or None, facets=list(labels), facet_limit=8
        )
    except InvalidError as mistake:
        error = str(mistake)
    return visitor.page(
        "review.html",
        scope=review,
        sources=list(client.harvester.sources()),
        known=known,
        runs={each.source: each.run for each in held.values()},
        labels=labels,
        results=results,
        cards=[_card(hit) for hit in results.items] if results else [],
        error=error,
    )


def _choose(names: Iterable[str], endings: Sequence[str]) -> str | None:
    ranked = sorted(names, key=len)
    return next((n for end in endings for n in ranked if n.lower().endswith(end.lower())), None)


def _card(hit: Hit) -> _Card:
    fields = hit.fields

    def first(endings: Sequence[str]) -> list[str]:
        return fields.get(_choose(fields, endings) or "", [])

    pictures = (value for values in fields.values() for value in values if _PICTURE.search(value))
    return _Card(
        source=hit.source,
        harvested_id=hit.harvested_id,
        title=next(iter(first(_TITLES)), None),
        thumbnail=next(filter(is_web_address, chain(first(_THUMBNAILS), pictures)), None),
        date=next(iter(first(("_date", "_dateCreated", "_dateIssued", "_unitdate"))), None),
    )
