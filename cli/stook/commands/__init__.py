"""Defines the options that commands share. Each command is in a module below."""

import shlex
from pathlib import Path
from typing import Annotated, Literal, get_args

import typer

ServiceName = Literal["harvester", "validator", "transformer", "indexer", "oai-provider", "console"]
SERVICES: tuple[ServiceName, ...] = get_args(ServiceName)

HubOption = Annotated[Path, typer.Option("--hub", metavar="DIR", help="The hub's folder.")]
UrlOption = Annotated[
    str | None,
    typer.Option("--url", metavar="URL", help="A deployment, with any token in STOOK_TOKEN."),
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON Lines and nothing else.")]
PortOption = Annotated[
    int,
    typer.Option(
        min=0, max=65535, envvar="STOOK_PORT", metavar="PORT", help="The port; 0 takes a free one."
    ),
]
SheetOption = Annotated[
    Path | None,
    typer.Option("--output", metavar="FILE", help="Save every row: .csv, .xlsx or .jsonl."),
]
SourceArgument = Annotated[str, typer.Argument(metavar="SOURCE", show_default=False)]
SourcesArgument = Annotated[list[str], typer.Argument(metavar="SOURCE...", show_default=False)]
AnySourceArgument = Annotated[
    str | None, typer.Argument(metavar="[SOURCE]", show_default=False, help="The default is all.")
]

HERE = Path()
LOOPBACK = "127.0.0.1"
PORT = 8000


def command_line(place: Path | str, *words: str) -> str:
    """Writes a command that the user can paste, with the --hub or --url that it needs."""
    option = "--hub" if isinstance(place, Path) else "--url"
    return shlex.join(["stook", *words, *([] if place == HERE else [option, str(place)])])
