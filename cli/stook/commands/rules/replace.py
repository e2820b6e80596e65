"""Defines `stook replace`, which corrects a value in a source's table of replacements."""

from typing import Annotated

import typer

from stook.commands import HERE, HubOption, JsonOption, SourceArgument, UrlOption
from stook.output.terminal import tell
from stook.wiring.connect import connect
from stook_client.reports.replacements import describe_replacement


def replace(
    source: SourceArgument,
    field: Annotated[str, typer.Argument(help="Such as subject, or dc_subject.")],
    value: Annotated[str, typer.Argument(help="The value to correct.")],
    replacement: Annotated[str, typer.Argument(help='What it should be, or "(drop)".')],
    hub: HubOption = HERE,
    url: UrlOption = None,
    json: JsonOption = False,
) -> None:
    """Replace a value in all of a source's records, from its next replay or run.

    It writes a row in the source's table of replacements.

    Example: stook replace maps type "Plat book" Image
    """
    with connect(url or hub) as client:
        done = client.harvester.replace_value(source, field, value, replacement)
    tell(done, f"{describe_replacement(done)}\nTo apply it: stook replay {source}", json)
