"""Searching."""

from typing import Annotated

from pydantic import Field, TypeAdapter

from stook_fields.expressions import Expression, Has, Not, all_of, fields_in, one_of
from stook_fields.syntax import parse_query, split_pair
from stook_index import Index
from stook_index.values import LABELS, Facet, Hit, Query
from stook_indexer.search.scopes import Extent, Scope
from stook_records.wording import did_you_mean
from stook_runtime.http.paging import Page, read_cursor, write_cursor
from stook_runtime.http.parameters import Text

_POSITION = TypeAdapter(tuple[Text, Text])


class Selection(Scope):
    """The records of a scope that pass every filter."""

    q: str = Field("", max_length=5000, description="A query, such as `river -dc_type=Map`")
    where: list[Annotated[str, Field(pattern=r"^[^=\x00]+=[^\x00]+$")]] = Field(
        [], max_length=50, description="FIELD=VALUE pairs that a record must all have"
    )
    missing: list[Text] = Field([], max_length=50, description="Fields that it must lack")

    @property
    def matching(self) -> Expression:
        values = (one_of(field, [value]) for field, value in map(split_pair, self.where))
        return all_of([parse_query(self.q), *values, *(Not(Has(each)) for each in self.missing)])


class Search(Selection):
    facet: list[Text] = Field([], max_length=50, description="Fields whose values to count")
    facet_limit: int = Field(20, ge=1, le=1000)
    cursor: str | None = None
    limit: int = Field(20, ge=1, le=1000)


class SearchResults(Page[Hit]):
    total: int
    facets: list[Facet]
    hints: list[str] = Field(description="On fields that were named, and that no record has")


def search(index: Index, extent: Extent, request: Search) -> SearchResults:
    query = Query(
        matching=request.matching,
        facets=tuple(dict.fromkeys(request.facet)),
        facet_limit=request.facet_limit,
        after=read_cursor(request.cursor, _POSITION) if request.cursor else None,
        limit=request.limit + 1,
    )
    results = index.search(extent.generations, query)
    hits = results.hits[: request.limit]
    more = write_cursor([hits[-1].source, hits[-1].id]) if hits != results.hits else None
    known = [*extent.coverage.records, *LABELS]
    hints = [
        f'No record here has a field "{name}".{did_you_mean(name, known)}'
        for name in dict.fromkeys([*fields_in(query.matching), *query.facets])
        if name not in known
    ]
    return SearchResults(
        items=hits, next=more, total=results.total, facets=results.facets, hints=hints
    )
