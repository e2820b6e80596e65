"""Each field's coverage, its values, and likely variants."""

from typing import Annotated, Literal

from fastapi import Query, Response

from stook_console.web.auth import Viewer
from stook_console.web.page_routes import Part
from stook_console.web.scopes import Scope

part = Part()


class FieldPage(Scope):
    field: str
    order: Literal["count", "value"] = "count"
    contains: str = ""
    cursor: str = ""


@part.get("/fields")
def show_fields(visitor: Viewer, scope: Annotated[Scope, Query()]) -> Response:
    api = visitor.api
    if not (resolved := scope.resolve(api)):
        return scope.wait(visitor)
    sources = list(api.each("harvester", "sources"))
    return visitor.page(
        "fields.html",
        scope=scope,
        sources=sources,
        analysis=api.get("indexer", "fields", **resolved),
    )


@part.get("/fields/values")
def show_values(visitor: Viewer, scope: Annotated[FieldPage, Query()]) -> Response:
    api = visitor.api
    if not (resolved := scope.resolve(api)):
        return scope.wait(visitor)
    page = {"order": scope.order, "contains": scope.contains, "cursor": scope.cursor or None}
    analysis = api.get("indexer", "fields", **resolved)
    return visitor.page(
        "values.html",
        scope=scope,
        total=analysis["records"],
        figures=next((each for each in analysis["fields"] if each["field"] == scope.field), None),
        values=api.get("indexer", "fields", "values", field=scope.field, **page, **resolved),
        variants=api.get("indexer", "fields", "variants", field=scope.field, limit=20, **resolved),
    )
