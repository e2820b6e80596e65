"""Defines `stook compare-feeds`, which shows how two OAI-PMH feeds differ."""

from typing import Annotated

import typer

from stook.commands import HERE, HubOption, JsonOption, SheetOption, UrlOption
from stook.output.terminal import complain, emit, say, tabulate
from stook.tasks import result_with_sheet
from stook.wiring.connect import connect_anywhere
from stook_client.models.harvester.feed_comparison import Comparison

_AuthOption = Annotated[
    str | None, typer.Option(metavar="NAME", help="A variable that holds USER:PASSWORD.")
]


def compare_feeds(
    old: Annotated[str, typer.Argument(metavar="OLD_URL", show_default=False)],
    new: Annotated[str, typer.Argument(metavar="NEW_URL", show_default=False)],
    metadata_prefix: Annotated[str, typer.Option(metavar="P", help="The format.")] = "oai_dc",
    ignore: Annotated[
        list[str] | None, typer.Option(metavar="FIELD", help="A field to pass over. May repeat.")
    ] = None,
    old_auth_env: _AuthOption = None,
    new_auth_env: _AuthOption = None,
    output: SheetOption = None,
    hub: HubOption = HERE,
    url: UrlOption = None,
    json: JsonOption = False,
) -> None:
    """Harvest two OAI-PMH feeds, and show how their records differ. It needs no hub.

    Example: stook compare-feeds https://old.example.org/oai http://127.0.0.1:8000/oai/dev
    """
    with connect_anywhere(url or hub) as client:
        result = result_with_sheet(
            lambda form: client.harvester.start_feed_comparison(
                old,
                new,
                old_auth_env=old_auth_env,
                new_auth_env=new_auth_env,
                metadata_prefix=metadata_prefix,
                ignore=ignore or [],
                form=form,
            ),
            output,
        )
    if json:
        emit(result)
    else:
        _describe(result)
    if result.changed or result.only_old or result.only_new or result.unreadable:
        if not (output or json):
            say("\nFor every difference, add: --output differences.csv")
        raise typer.Exit(1)


def _describe(result: Comparison) -> None:
    say(f"{result.same:>9,}  the same")
    for key, records, words in (
        ("changed", result.changed, "changed"),
        ("only_old", result.only_old, "only in the old feed"),
        ("only_new", result.only_new, "only in the new feed"),
        ("unreadable", result.unreadable, "unreadable"),
    ):
        if records:
            examples = ", ".join(result.examples.get(key, []))
            say(f"{records:>9,}  {words}{examples and ', such as '}{examples}")
    if result.fields:
        say()
        tabulate(
            ["field", "kind", "records", "example", "old", "new"],
            ([e.field, e.kind, e.records, e.example, e.old, e.new] for e in result.fields),
        )
    for warning in result.warnings:
        complain(f"Warning: {warning}")
