"""Searching an environment."""

from typing import Annotated

from pydantic import BaseModel, Field, TypeAdapter

from stook_fields.expressions import all_of, one_of
from stook_fields.syntax import parse_query
from stook_index import Index
from stook_index.values import Environment, Facet, Hit, Query
from stook_runtime.paging import Page, Text, read_cursor, write_cursor

_POSITION = TypeAdapter(tuple[Text, Text])


class Search(BaseModel):
    q: str = Field("", max_length=5000, description="A query, such as `river -dc_type=Map`")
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
    values = (one_of(field, [value]) for field, _, value in pairs)
    query = Query(
        matching=all_of([parse_query(request.q), *values]),
        facets=tuple(dict.fromkeys(request.facet)),
        facet_limit=request.facet_limit,
        after=read_cursor(request.cursor, _POSITION) if request.cursor else None,
        limit=request.limit + 1,
    )
    results = index.search(index.resolve(environment) or [], query)
    hits = results.hits[: request.limit]
    more = write_cursor([hits[-1].source, hits[-1].id]) if hits != results.hits else None
    return SearchResults(items=hits, next=more, total=results.total, facets=results.facets)
