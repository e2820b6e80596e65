"""`stook search`."""

from typing import Annotated, Literal

import typer

from stook.client import Json, connect
from stook.commands import HERE, HubOption, JsonOption, UrlOption
from stook.terminal import emit, say, tabulate
from stook_records.wording import count


def search(
    words: Annotated[list[str] | None, typer.Argument(metavar="[QUERY]")] = None,
    env: Annotated[Literal["dev", "prod"], typer.Option(help="The environment.")] = "dev",
    where: Annotated[
        list[str] | None, typer.Option(metavar="FIELD=VALUE", help="An exact value. May repeat.")
    ] = None,
    facet: Annotated[
        list[str] | None, typer.Option(metavar="FIELD", help="Count its values. May repeat.")
    ] = None,
    limit: Annotated[int, typer.Option(min=1, max=1000, help="How many records to show.")] = 20,
    hub: HubOption = HERE,
    url: UrlOption = None,
    json: JsonOption = False,
) -> None:
    """Find published records by a query: words, "phrases", field:word, field=value, OR, NOT.

    Example: stook search river --where @source=maps --facet dc_subject
    """
    if any("=" not in pair.strip("=") for pair in where or []):
        raise typer.BadParameter("write it as FIELD=VALUE.", param_hint="--where")
    with connect(url or hub) as api:
        query = {"q": " ".join(words or []), "where": where, "facet": facet, "limit": limit}
        results = api.get("indexer", "environments", env, "search", **query)
    if json:
        emit(results)
        return
    say(f"{count(results['total'], 'record')} in {env}")
    if results["items"]:
        tabulate(
            ["source", "id", "title"], ([h["source"], h["id"], _title(h)] for h in results["items"])
        )
    for each in results["facets"]:
        say()
        rows = [[value["records"], value["value"]] for value in each["values"]]
        tabulate(["records", each["field"]], [*rows, [each["missing"], "(none)"]])


def _title(hit: Json) -> str | None:
    titles = (values[0] for name, values in hit["fields"].items() if name.lower().endswith("title"))
    return next(titles, None)
