"""Defines `stook promote`, `rollback`, `unpublish` and `history`, for what prod publishes."""

from collections.abc import Sequence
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
from stook.output.terminal import Cell, emit, minute, say, show_list
from stook.wiring.connect import connect
from stook_client.client import Client
from stook_client.models.indexer.environments import Move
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
    with connect(url or hub) as client:
        if dry_run:
            moves = _show(client, client.indexer.preview_promotion(sources), json)
        else:
            moves = promote_sources(client, sources, force, json)
    if any(each.status == "held" for each in moves):
        if not json:
            forced = command_line(url or hub, "promote", *sources, "--force")
            say(f"\nprod is unchanged. If this is what you mean to do:\n  {forced}")
        if not dry_run:
            with connect(url or hub, work=True) as client:
                send_alerts(client)
        raise typer.Exit(1)


def promote_sources(client: Client, sources: Sequence[str], force: bool, json: bool) -> list[Move]:
    return _show(client, client.indexer.promote(sources, force=force), json)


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
    with connect(url or hub) as client:
        _show(client, client.indexer.roll_back(env, sources), json)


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
    with connect(url or hub) as client:
        _show(client, client.indexer.unpublish(env, sources), json)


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
    with connect(url or hub) as client:
        moves = client.indexer.history(source).first(limit)
        if source and not moves:
            client.harvester.source(source)  # An unknown name is an error.
    columns = ["when", "actor", "source", "environment", "status", "run"]
    counts = ["added", "changed", "removed"]
    show_list(moves, columns + counts, _move_row, "Nothing has been promoted yet.", json)


def _move_row(move: Move) -> list[Cell]:
    status = "forced" if move.forced else move.status
    counts = [move.added, move.changed, move.removed]
    return [minute(move.at), move.actor, move.source, move.environment, status, move.run, *counts]


def _show(client: Client, moves: list[Move], json: bool) -> list[Move]:
    environment = moves[0].environment
    feed = client.oai_provider.feed(environment)  # This returns once it shows the move.
    for each in moves:
        if json:
            emit(each)
        else:
            show_move(each)
    if not json and moves[0].status not in ("held", "ready"):
        say(f"The {environment} feed has {count(feed.records, 'record')}.")
    return moves
