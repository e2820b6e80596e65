"""Shows field statistics, and one field's values and likely variants."""

from typing import Annotated

from fastapi import Query, Response

from stook_client.models.indexer.field_stats import ValueOrder
from stook_console.web.auth import Viewer
from stook_console.web.page_routes import Part
from stook_console.web.scopes import PageScope

part = Part()


class FieldPage(PageScope):
    field: str
    order: ValueOrder = "count"
    contains: str = ""
    cursor: str = ""


@part.get("/fields")
def show_fields(visitor: Viewer, scope: Annotated[PageScope, Query()]) -> Response:
    client = visitor.client
    if not (resolved := scope.resolve(client)):
        return scope.wait(visitor)
    sources = list(client.harvester.sources())
    return visitor.page(
        "fields.html",
        scope=scope,
        sources=sources,
        stats=client.indexer.field_stats(resolved),
    )


@part.get("/fields/values")
def show_values(visitor: Viewer, scope: Annotated[FieldPage, Query()]) -> Response:
    client = visitor.client
    if not (resolved := scope.resolve(client)):
        return scope.wait(visitor)
    values = client.indexer.field_values(
        resolved, scope.field, order=scope.order, contains=scope.contains
    )
    stats = client.indexer.field_stats(resolved)
    return visitor.page(
        "values.html",
        scope=scope,
        total=stats.records,
        figures=next((each for each in stats.fields if each.field == scope.field), None),
        values=values.page(100, scope.cursor or None),
        variants=client.indexer.field_variants(resolved, scope.field).page(20),
    )
