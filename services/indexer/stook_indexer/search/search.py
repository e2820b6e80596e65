"""Searches the index, and adds hints about fields that no record has."""

from pydantic import TypeAdapter

from stook_client.models.indexer.search import Search, SearchResults, Selection
from stook_client.models.values import Text
from stook_fields.expressions import Expression, Has, Not, all_of, fields_in, one_of
from stook_fields.syntax import parse_query, split_pair
from stook_index import Index
from stook_index.values import LABELS, Query
from stook_indexer.search.scopes import Extent
from stook_records.wording import did_you_mean
from stook_runtime.http.paging import read_cursor, write_cursor

_POSITION = TypeAdapter(tuple[Text, Text])


def search(index: Index, extent: Extent, request: Search) -> SearchResults:
    query = Query(
        matching=expression_of(request),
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


def expression_of(selection: Selection) -> Expression:
    values = (one_of(field, [value]) for field, value in map(split_pair, selection.where))
    return all_of(
        [parse_query(selection.q), *values, *(Not(Has(each)) for each in selection.missing)]
    )
