"""`stook fields` and `stook diff`."""

from itertools import islice, pairwise
from typing import Annotated

import typer

from stook.commands import HERE, AnySourceArgument, HubOption, JsonOption, SourceArgument, UrlOption
from stook.commands.scope_options import EnvOption, RunOption, StageOption, scope_of
from stook.output.terminal import emit, say, show_list, tabulate
from stook.wiring.connect import connect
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
    with connect(url or hub, work=stage == "harvested") as api:
        scope = scope_of(api, source, env, run, stage)
        if field:
            kind, page = "variants" if variants else "values", min(limit, 1000)
            found = list(
                islice(api.each("indexer", "fields", kind, field=field, limit=page, **scope), limit)
            )
        else:
            found = api.get("indexer", "fields", **scope)["fields"]
    if not field:
        shown = found if json else [each | {"unique": f"{each['unique']:.1f}%"} for each in found]
        columns = ["field", "records", "missing", "values", "distinct", "unique"]
        show_list(shown, columns, f"{env} has no records.", json)
    elif not variants or json:
        show_list(found, ["records", "value"], "", json)
    else:
        groups = (
            "  |  ".join(f"{v['value']} ({v['records']:,})" for v in e["values"]) for e in found
        )
        say("\n".join(groups) or "No values look alike.")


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
    with connect(url or hub) as api:
        api.get("harvester", "sources", source)  # An unknown name is an error.
        listed = api.each("harvester", "runs", source=source)
        runs = [each["run"] for each in listed if each["status"] == "done" and not each["limit"]]
        after = after or next(iter(runs), None)
        before = before or dict(pairwise(runs)).get(after)
        if not before or not after:
            raise InvalidError(
                f"{source} has no earlier run that is done. See: stook status {source}"
            )
        found = api.get("indexer", "comparison", before=before, after=after)
    if json:
        emit(found)
        return
    say(f"{source}, from the run {before} to {after}:\n  {found['unchanged']:,} unchanged")
    for kind, ids in found["examples"].items():
        more = ", …" * (found[kind] > _SHOWN_IDS)
        say(f"  {found[kind]:,} {kind}{': ' * bool(ids)}{', '.join(ids[:_SHOWN_IDS])}{more}")
    if found["fields"]:
        say()
        tabulate(
            ["field", "before", "after", "coverage"],
            (
                [e["field"], e["before"], e["after"], f"{e['share_before']}% → {e['share_after']}%"]
                for e in found["fields"]
            ),
        )
