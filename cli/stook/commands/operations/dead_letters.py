"""Defines `stook dead-letters`, which lists, resends and discards events that failed."""

from typing import Annotated

import typer

from stook.commands import HERE, HubOption, JsonOption, UrlOption
from stook.output.terminal import show_list, tell
from stook.wiring.connect import connect
from stook_client.as_json import timestamp

commands = typer.Typer(help="List and send again the events given up on.", no_args_is_help=True)

Letters = Annotated[list[str], typer.Argument(metavar="ID...", show_default=False)]


@commands.command("list")
def list_letters(hub: HubOption = HERE, url: UrlOption = None, json: JsonOption = False) -> None:
    """List the dead letters that wait, each with its reason.

    Example: stook dead-letters list
    """
    with connect(url or hub) as client:
        columns = ["id", "at", "service", "key", "reason"]
        show_list(
            client.harvester.dead_letters(),
            columns,
            lambda e: [e.id, timestamp(e.at), e.service, e.key, e.reason],
            "No dead letters wait.",
            json,
        )


@commands.command()
def resend(
    letters: Letters, hub: HubOption = HERE, url: UrlOption = None, json: JsonOption = False
) -> None:
    """Put events back on their topics. A run that failed for want of them then goes on.

    Example: stook dead-letters resend d41c07a9be52
    """
    with connect(url or hub) as client:
        for each in letters:
            letter = client.harvester.resend_dead_letter(each)
            tell(letter, f"{letter.key} is back on {letter.topic}.", json)


@commands.command()
def discard(
    letters: Letters, hub: HubOption = HERE, url: UrlOption = None, json: JsonOption = False
) -> None:
    """Give events up for good.

    Example: stook dead-letters discard d41c07a9be52
    """
    with connect(url or hub) as client:
        for each in letters:
            letter = client.harvester.discard_dead_letter(each)
            tell(letter, f"{letter.key} is discarded.", json)
