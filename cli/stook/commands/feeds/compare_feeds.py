"""`stook compare-feeds`."""

from typing import Annotated

import typer

from stook.commands import HERE, HubOption, JsonOption, SheetOption, UrlOption
from stook.output.terminal import complain, emit, say, tabulate
from stook.tasks import result_with_sheet
from stook.wiring.connect import connect_anywhere
from stook_client.http import Json

_AuthOption = Annotated[
    str | None, typer.Option(metavar="NAME", help="A variable that holds USER:PASSWORD.")
]
_DIFFERENT = {
    "changed": "changed",
    "only_old": "only in the old feed",
    "only_new": "only in the new feed",
    "unreadable": "unreadable",
}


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
    request = {
        "old": {"url": old, "auth_env": old_auth_env},
        "new": {"url": new, "auth_env": new_auth_env},
        "metadata_prefix": metadata_prefix,
        "ignore": ignore or [],
    }
    with connect_anywhere(url or hub) as api:
        result = result_with_sheet(api, "harvester", "feed-comparisons", request, output)
    if json:
        emit(result)
    else:
        _describe(result)
    if any(result[key] for key in _DIFFERENT):
        if not (output or json):
            say("\nFor every difference, add: --output differences.csv")
        raise typer.Exit(1)


def _describe(result: Json) -> None:
    say(f"{result['same']:>9,}  the same")
    for key, words in _DIFFERENT.items():
        if result[key]:
            examples = ", ".join(result["examples"].get(key, []))
            say(f"{result[key]:>9,}  {words}{examples and ', such as '}{examples}")
    if result["fields"]:
        say()
        columns = ["field", "kind", "records", "example", "old", "new"]
        tabulate(columns, ([each[column] for column in columns] for each in result["fields"]))
    for warning in result["warnings"]:
        complain(f"Warning: {warning}")
