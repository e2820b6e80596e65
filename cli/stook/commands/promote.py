"""`stook promote`."""

from collections.abc import Sequence
from typing import Annotated

import typer

from stook.client import Api, Json, connect
from stook.commands import HERE, HubOption, JsonOption, UrlOption, command_line
from stook.commands.run import send_alerts
from stook.terminal import count, emit, say


def promote(
    sources: Annotated[list[str], typer.Argument(metavar="SOURCE...", show_default=False)],
    force: Annotated[bool, typer.Option("--force", help="Promote even if it is held.")] = False,
    hub: HubOption = HERE,
    url: UrlOption = None,
    json: JsonOption = False,
) -> None:
    """Put what dev has of these sources in prod, all at once.

    Example: stook promote maps photographs
    """
    with connect(url or hub) as api:
        promotions = promote_sources(api, sources, force, json)
    if promotions[0]["status"] == "held":
        if not json:
            forced = command_line(url or hub, "promote", *sources, "--force")
            say(f"\nprod is unchanged. If this is what you mean to do:\n  {forced}")
        with connect(url or hub, work=True) as api:
            send_alerts(api)
        raise typer.Exit(1)


def promote_sources(api: Api, sources: Sequence[str], force: bool, json: bool) -> list[Json]:
    promotions: list[Json] = api.post("indexer", "promotions", sources=sources, force=force)
    feed = api.get("oai-provider", "feeds", "prod")  # This returns once the feed shows the move.
    for each in promotions:
        if json:
            emit(each)
            continue
        changes = ", ".join(
            f"{each[k]:,} {k}" for k in ("added", "changed", "removed", "unchanged")
        )
        say(f"{each['source']}: {each['status']}: {changes}")
        if each["status"] == "held" and each["objection"]:
            say(f"  {each['objection']}")
    if not json and promotions[0]["status"] == "promoted":
        say(f"The prod feed has {count(feed['records'], 'record')}.")
    return promotions
