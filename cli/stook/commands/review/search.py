"""Defines `stook search`, which finds records by a query."""

from typing import Annotated

import typer

from stook.commands import HERE, HubOption, JsonOption, UrlOption
from stook.commands.scope_options import (
    EnvOption,
    MissingOption,
    RunOption,
    StageOption,
    WhereOption,
    scope_of,
)
from stook.output.terminal import Cell, complain, emit, say, tabulate
from stook.wiring.connect import connect
from stook_client.services.indexer import select
from stook_fields.hits import Hit
from stook_records.wording import count


def search(
    words: Annotated[list[str] | None, typer.Argument(metavar="[QUERY]")] = None,
    source: Annotated[str | None, typer.Option(metavar="NAME", help="Only this source.")] = None,
    env: EnvOption = "dev",
    run: RunOption = None,
    stage: StageOption = "published",
    where: WhereOption = None,
    missing: MissingOption = None,
    facet: Annotated[
        list[str] | None, typer.Option(metavar="FIELD", help="Count its values. May repeat.")
    ] = None,
    limit: Annotated[
        int, typer.Option(min=1, max=1000, metavar="N", help="How many records to show.")
    ] = 20,
    hub: HubOption = HERE,
    url: UrlOption = None,
    json: JsonOption = False,
) -> None:
    """Find published records by a query: words, "phrases", field:word, field=value, OR, NOT.

    Example: stook search river --source maps --facet dc_subject
    """
    with connect(url or hub, work=stage == "harvested") as client:
        scope = scope_of(client, source, env, run, stage)
        selection = select(scope, " ".join(words or []), where or [], missing or [])
        results = client.indexer.search(selection, limit=limit, facets=facet or [])
    for hint in results.hints:
        complain(hint)
    if json:
        emit(results)
        return
    say(f"{count(results.total, 'record')}")
    if results.items:
        tabulate(
            ["source", "harvested id", "title"],
            ([h.source, h.harvested_id, _title(h)] for h in results.items),
        )
    for each in results.facets:
        say()
        rows: list[list[Cell]] = [[value.records, value.value] for value in each.values]
        tabulate(["records", each.field], [*rows, [each.missing, "(none)"]])


def _title(hit: Hit) -> str | None:
    titles = (values[0] for name, values in hit.fields.items() if name.lower().endswith("title"))
    return next(titles, None)
