"""`stook promote`, `rollback`, `unpublish` and `history`."""

from collections.abc import Sequence
from itertools import islice
from typing import Annotated

import typer

from stook.commands import (
    HERE,
    AnySourceArgument,
    HubOption,
    JsonOption,
    SourcesArgument,
    UrlOption,
    command_line,
)
from stook.commands.runs.run import send_alerts
from stook.commands.scope_options import EnvOption
from stook.output.summaries import show_move
from stook.output.terminal import emit, minute, say, tabulate
from stook.wiring.connect import connect
from stook_client.http import Api, Json
from stook_records.wording import count


def promote(
    sources: SourcesArgument,
    force: Annotated[bool, typer.Option("--force", help="Promote even if it is held.")] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only show the changes.")] = False,
    hub: HubOption = HERE,
    url: UrlOption = None,
    json: JsonOption = False,
) -> None:
    """Put what dev has of these sources in prod, all at once.

    Example: stook promote maps photographs
    """
    with connect(url or hub) as api:
        if dry_run:
            moves = _show(api, api.get("indexer", "promotions", "preview", source=sources), json)
        else:
            moves = promote_sources(api, sources, force, json)
    if any(each["status"] == "held" for each in moves):
        if not json:
            forced = command_line(url or hub, "promote", *sources, "--force")
            say(f"\nprod is unchanged. If this is what you mean to do:\n  {forced}")
        if not dry_run:
            with connect(url or hub, work=True) as api:
                send_alerts(api)
        raise typer.Exit(1)


def promote_sources(api: Api, sources: Sequence[str], force: bool, json: bool) -> list[Json]:
    return _show(api, api.post("indexer", "promotions", sources=sources, force=force), json)


def rollback(
    sources: SourcesArgument,
    env: EnvOption = "prod",
    hub: HubOption = HERE,
    url: UrlOption = None,
    json: JsonOption = False,
) -> None:
    """Undo the last move of these sources, all at once. Again, it goes further back.

    Example: stook rollback maps
    """
    with connect(url or hub) as api:
        _show(api, api.post("indexer", "environments", env, "rollbacks", sources=sources), json)


def unpublish(
    sources: SourcesArgument,
    env: EnvOption = "prod",
    hub: HubOption = HERE,
    url: UrlOption = None,
    json: JsonOption = False,
) -> None:
    """Withdraw these sources, all at once. Their records become tombstones.

    Example: stook unpublish maps --env dev
    """
    with connect(url or hub) as api:
        _show(api, api.post("indexer", "environments", env, "withdrawals", sources=sources), json)


def history(
    source: AnySourceArgument = None,
    limit: Annotated[int, typer.Option(min=1, metavar="N", help="How many to show.")] = 20,
    hub: HubOption = HERE,
    url: UrlOption = None,
    json: JsonOption = False,
) -> None:
    """Show who promoted, rolled back or withdrew what, and when.

    Example: stook history maps
    """
    with connect(url or hub) as api:
        moves = list(islice(api.each("indexer", "history", source=source), limit))
        if source and not moves:
            api.get("harvester", "sources", source)  # An unknown name is an error.
    if json:
        for each in moves:
            emit(each)
    elif moves:
        columns = ["actor", "source", "environment", "status", "run", "added", "changed", "removed"]
        forced = (each | {"status": "forced"} if each["forced"] else each for each in moves)
        tabulate(["when", *columns], ([minute(e["at"]), *(e[c] for c in columns)] for e in forced))
    else:
        say("Nothing has been promoted yet.")


def _show(api: Api, moves: list[Json], json: bool) -> list[Json]:
    environment = moves[0]["environment"]
    feed = api.get("oai-provider", "feeds", environment)  # This returns once it shows the move.
    for each in moves:
        if json:
            emit(each)
        else:
            show_move(each)
    if not json and moves[0]["status"] not in ("held", "ready"):
        say(f"The {environment} feed has {count(feed['records'], 'record')}.")
    return moves
