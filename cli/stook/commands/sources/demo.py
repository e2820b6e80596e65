"""Defines `stook demo`, which builds, runs and serves a sample hub."""

import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Annotated

import typer

from stook.commands import LOOPBACK, PORT, HubOption, JsonOption, PortOption, command_line
from stook.commands.feeds.promote import promote_sources
from stook.commands.runs.run import run_sources
from stook.commands.sources.init import copy_hub
from stook.output.terminal import say
from stook_client.client import Client

_FOLDER = Path("stook-demo")
_RECORDS = "data/library-oai.xml"
_ADDRESS = re.compile(r"http://127\.0\.0\.1:(\d+)/oai")


def demo(
    serve: Annotated[bool, typer.Option(help="Serve the feeds afterwards.")] = True,
    port: PortOption = PORT,
    hub: HubOption = _FOLDER,
    json: JsonOption = False,
) -> None:
    """Build a sample hub, run it, promote it and serve it. It needs no network.

    Example: stook demo --no-serve
    """
    from stook.wiring.program import open_program
    from stook.wiring.server import announce, listen, serve_forever
    from stook_client.transport import in_process

    with ExitStack() as stack:
        listener = stack.enter_context(listen(LOOPBACK, port)) if serve else None
        stack.enter_context(demo_hub(hub))
        program = stack.enter_context(open_program(hub))
        stack.enter_context(program.run_in_background(serve))
        with in_process(program.app) as http:
            client = Client(http)
            runs = run_sources(client, [], json, place=hub)
            if any(run.status != "done" for run in runs):
                raise typer.Exit(1)
            promote_sources(client, [run.source for run in runs], force=True, json=json)
        if not json:
            say(
                f"\nThe hub is in {hub}. Its library can be harvested only while `stook demo` "
                "runs; a replay always works.\n\nNext:\n"
                f"  {command_line(hub, 'report', 'museum', '--kind', 'rejected')}\n"
                f"  {command_line(hub, 'search', '--facet', 'dc_type')}\n"
                f"  {command_line(hub, 'replay', 'library')}    (after editing a rule)\n"
            )
        if listener:
            announce(listener)
            serve_forever(program, listener)


@contextmanager
def demo_hub(folder: Path) -> Iterator[None]:
    """Make the demo hub unless it is there, and keep its library's provider running."""
    from stook.commands.sources.demo_provider import demo_provider

    if not (folder / _RECORDS).exists():
        copy_hub("demo_hub", folder)
    file = folder / "sources" / "library.toml"
    settings = file.read_text(encoding="utf-8") if file.exists() else ""
    written = _ADDRESS.search(settings)
    with demo_provider(folder / _RECORDS, int(written[1]) if written else 0) as address:
        if written and written[0] != address:
            file.write_text(_ADDRESS.sub(address, settings), encoding="utf-8")
        yield
