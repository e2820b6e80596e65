"""Searching an environment."""

from typing import Annotated

from pydantic import BaseModel, Field, TypeAdapter

from stook_fields.words import words
from stook_index import Index
from stook_index.values import Environment, Facet, Hit, Query
from stook_runtime.paging import Page, Text, read_cursor, write_cursor

_POSITION = TypeAdapter(tuple[Text, Text])


class Search(BaseModel):
    q: str = Field("", max_length=1000, description="Words that a record must all have")
    where: list[Annotated[str, Field(pattern=r"^[^=\x00]+=[^\x00]+$")]] = Field(
        [], max_length=50, description="FIELD=VALUE pairs that a record must all have"
    )
    facet: list[Text] = Field([], max_length=50, description="Fields whose values to count")
    facet_limit: int = Field(20, ge=1, le=1000)
    cursor: str | None = None
    limit: int = Field(20, ge=1, le=1000)


class SearchResults(Page[Hit]):
    total: int
    facets: list[Facet]


def search(index: Index, environment: Environment, request: Search) -> SearchResults:
    pairs = (each.partition("=") for each in request.where)
    query = Query(
        words=tuple(words(request.q)),
        values=tuple((field, value) for field, _, value in pairs),
        facets=tuple(dict.fromkeys(request.facet)),
        facet_limit=request.facet_limit,
        after=read_cursor(request.cursor, _POSITION) if request.cursor else None,
        limit=request.limit + 1,
    )
    results = index.search(environment, query)
    hits = results.hits[: request.limit]
    more = write_cursor([hits[-1].source, hits[-1].id]) if hits != results.hits else None
    return SearchResults(items=hits, next=more, total=results.total, facets=results.facets)
