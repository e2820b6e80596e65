"""A module for each command, and the options that they share."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

HubOption = Annotated[Path, typer.Option("--hub", metavar="DIR", help="The hub's folder.")]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON Lines and nothing else.")]
PortOption = Annotated[int, typer.Option(min=0, max=65535, help="The port; 0 takes a free one.")]
SourceArgument = Annotated[str, typer.Argument(metavar="SOURCE", show_default=False)]

HERE = Path()
PORT = 8000


def command_line(hub: Path, *words: str) -> str:
    """A command that the user can paste."""
    return shlex.join(["stook", *words, *([] if hub == HERE else ["--hub", str(hub)])])
