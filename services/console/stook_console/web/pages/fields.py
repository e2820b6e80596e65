"""Shows field statistics, and one field's values and likely variants, and corrects a value."""

from dataclasses import dataclass, field
from itertools import islice
from typing import Annotated

from fastapi import Query, Response

from stook_client.models.harvester.replacements import DROP
from stook_client.models.indexer.field_stats import ValueOrder
from stook_client.models.transformer import UnrecognisedCount, UnrecognisedValue
from stook_client.reports.choose_run import newest_run
from stook_client.reports.replacements import describe_replacement
from stook_console.web.auth import Editor, Viewer, Visitor
from stook_console.web.page_routes import Part
from stook_console.web.scopes import PageScope
from stook_records.errors import ConflictError, InvalidError

part = Part()

_UNRECOGNISED = 25


class FieldsPage(PageScope):
    corrected: bool = False


class FieldPage(FieldsPage):
    field: str
    order: ValueOrder = "count"
    contains: str = ""
    cursor: str = ""


@dataclass(slots=True)
class _Corrections:
    """The page is about the source `of`. That is `source` too, if the visitor can correct it."""

    of: str = ""
    source: str = ""
    run: str = ""
    unrecognised: list[tuple[UnrecognisedCount, list[UnrecognisedValue]]] = field(
        default_factory=list
    )


@part.get("/fields")
def show_fields(visitor: Viewer, scope: Annotated[FieldsPage, Query()]) -> Response:
    return _fields(visitor, scope)


@part.get("/fields/values")
def show_values(visitor: Viewer, scope: Annotated[FieldPage, Query()]) -> Response:
    return _values(visitor, scope)


@part.post("/fields/replacements")
def correct_value(visitor: Editor) -> Response:
    sent = {name: text for name in ("env", "source", "run") if (text := visitor.text(name))}
    scope, shown = FieldsPage.model_validate(sent), visitor.text("shown")
    replacement = DROP if visitor.text("drop") else visitor.text("replacement")
    try:
        done = visitor.client.harvester.replace_value(
            visitor.text("of"), visitor.text("field"), visitor.text("value"), replacement
        )
    except (InvalidError, ConflictError) as error:
        if shown:
            return _values(visitor, FieldPage.model_validate({**sent, "field": shown}), str(error))
        return _fields(visitor, scope, str(error))
    page, news = "/fields/values" if shown else "/fields", describe_replacement(done)
    return visitor.go(page, news, field=shown, corrected="yes", **scope.query)


def _fields(visitor: Visitor, scope: FieldsPage, error: str | None = None) -> Response:
    client = visitor.client
    if not (resolved := scope.resolve(client)):
        return scope.wait(visitor)
    sources, stats = list(client.harvester.sources()), client.indexer.field_stats(resolved)
    correcting = _corrections(visitor, scope)
    if scope.run:
        correcting.run = scope.run
    elif scope.env == "dev" and any(each.source == scope.source for each in sources):
        run, _ = newest_run(client, scope.source, lambda e: e.status == "done" and not e.limit)
        correcting.run = run.run if run and not run.expired else ""
    if correcting.run:
        for total in client.transformer.crosswalk_summary(correcting.run).unrecognised:
            values = client.transformer.unrecognised(correcting.run, total.field)
            correcting.unrecognised.append((total, list(islice(values, _UNRECOGNISED))))
    return visitor.page(
        "fields.html", error=error, scope=scope, sources=sources, stats=stats, correcting=correcting
    )


def _values(visitor: Visitor, scope: FieldPage, error: str | None = None) -> Response:
    client = visitor.client
    if not (resolved := scope.resolve(client)):
        return scope.wait(visitor)
    values = client.indexer.field_values(
        resolved, scope.field, order=scope.order, contains=scope.contains
    )
    stats, correcting = client.indexer.field_stats(resolved), _corrections(visitor, scope)
    must_choose = visitor.may("editor") and not correcting.of
    return visitor.page(
        "values.html",
        error=error,
        scope=scope,
        total=stats.records,
        figures=next((each for each in stats.fields if each.field == scope.field), None),
        values=values.page(100, scope.cursor or None),
        variants=client.indexer.field_variants(resolved, scope.field).page(20),
        correcting=correcting,
        sources=[each.source for each in client.harvester.sources()] if must_choose else [],
    )


def _corrections(visitor: Visitor, scope: PageScope) -> _Corrections:
    source = visitor.client.harvester.run(scope.run).source if scope.run else scope.source
    return _Corrections(
        source, source if visitor.may("editor") and scope.env != "harvested" else ""
    )
