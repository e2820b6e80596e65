"""Defines `stook fields`, which shows field statistics, and `stook diff`, which compares runs."""

from itertools import pairwise
from typing import Annotated

import typer

from stook.commands import HERE, AnySourceArgument, HubOption, JsonOption, SourceArgument, UrlOption
from stook.commands.scope_options import EnvOption, RunOption, StageOption, scope_of
from stook.output.terminal import Cell, emit, say, show_list, tabulate, tell
from stook.wiring.connect import connect
from stook_client.models.indexer.field_stats import FieldFigures, Variants
from stook_records.errors import InvalidError

_SHOWN_IDS = 5


def fields(
    source: AnySourceArgument = None,
    field: Annotated[
        str | None, typer.Option(metavar="NAME", help="List this field's values.")
    ] = None,
    variants: Annotated[
        bool, typer.Option("--variants", help="Group its values that look alike.")
    ] = False,
    limit: Annotated[
        int, typer.Option(min=1, metavar="N", help="How many values or groups to show.")
    ] = 50,
    env: EnvOption = "dev",
    run: RunOption = None,
    stage: StageOption = "published",
    hub: HubOption = HERE,
    url: UrlOption = None,
    json: JsonOption = False,
) -> None:
    """Show how many records have each field and how its values vary, or one field's values.

    Example: stook fields maps --field dc_subject --variants
    """
    if variants and not field:
        raise typer.BadParameter("it needs --field NAME.", param_hint="--variants")
    with connect(url or hub, work=stage == "harvested") as client:
        scope = scope_of(client, source, env, run, stage)
        if not field:
            columns = ["field", "records", "missing", "values", "distinct", "unique"]
            stats = client.indexer.field_stats(scope).fields
            show_list(stats, columns, _field_row, f"{env} has no records.", json)
        elif variants:
            _show_variants(client.indexer.field_variants(scope, field).first(limit), json)
        else:
            values = client.indexer.field_values(scope, field).first(limit)
            show_list(values, ["records", "value"], lambda e: [e.records, e.value], "", json)


def _field_row(stats: FieldFigures) -> list[Cell]:
    counts = [stats.records, stats.missing, stats.values, stats.distinct]
    return [stats.field, *counts, f"{stats.unique:.1f}%"]


def _show_variants(groups: list[Variants], json: bool) -> None:
    for group in groups:
        tell(group, "  |  ".join(f"{e.value} ({e.records:,})" for e in group.values), json)
    if not (groups or json):
        say("No values look alike.")


def diff(
    source: SourceArgument,
    before: Annotated[
        str | None, typer.Option(metavar="RUN", help="Else the last but one.")
    ] = None,
    after: Annotated[str | None, typer.Option(metavar="RUN", help="Else the last.")] = None,
    hub: HubOption = HERE,
    url: UrlOption = None,
    json: JsonOption = False,
) -> None:
    """Compare two runs: records added, changed and removed, and fields whose coverage moved.

    Example: stook diff maps
    """
    with connect(url or hub) as client:
        client.harvester.source(source)  # An unknown name is an error.
        listed = client.harvester.runs(source)
        runs = [each.run for each in listed if each.status == "done" and not each.limit]
        after = after or next(iter(runs), None)
        before = before or dict(pairwise(runs)).get(after or "")
        if not before or not after:
            raise InvalidError(
                f"{source} has no earlier run that is done. See: stook status {source}"
            )
        found = client.indexer.compare_runs(before, after)
    if json:
        emit(found)
        return
    say(f"{source}, from the run {before} to {after}:\n  {found.unchanged:,} unchanged")
    counts = {"added": found.added, "changed": found.changed, "removed": found.removed}
    for kind, ids in found.examples.items():
        more = ", …" * (counts[kind] > _SHOWN_IDS)
        say(f"  {counts[kind]:,} {kind}{': ' * bool(ids)}{', '.join(ids[:_SHOWN_IDS])}{more}")
    if found.fields:
        say()
        tabulate(
            ["field", "before", "after", "coverage"],
            (
                [e.field, e.before, e.after, f"{e.share_before}% → {e.share_after}%"]
                for e in found.fields
            ),
        )
