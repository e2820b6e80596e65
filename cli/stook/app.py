"""Runs a command, and turns Stook's errors into exit status 2."""

import signal
import sys
from importlib.metadata import version
from typing import Annotated

import typer

from stook.commands.registry import CommandGroup
from stook.output.terminal import complain
from stook_records import StookError

app = typer.Typer(
    cls=CommandGroup,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"stook {version('stook')}")
        raise typer.Exit


@app.callback()
def options(
    _: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Harvest, check, map and publish a hub's metadata. To see how, type: stook demo"""


def run_command(arguments: list[str] | None = None) -> None:
    # SIGTERM becomes an exception, so that every `with` block can shut its part down.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        app(arguments, prog_name="stook")
    except StookError as error:
        complain(str(error))
        sys.exit(2)
