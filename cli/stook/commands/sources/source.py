"""Defines `stook source`, which clones, renames, moves, deletes and annotates sources."""

import time
from typing import Annotated

import typer

from stook.commands import HERE, HubOption, JsonOption, SourceArgument, UrlOption, command_line
from stook.output.terminal import complain, tell
from stook.wiring.connect import connect
from stook_client.client import Client
from stook_client.models.harvester.sources import Alteration
from stook_records.errors import ConflictError, InvalidError

commands = typer.Typer(
    help="Clone, rename, move, delete and annotate sources.", no_args_is_help=True
)

NewName = Annotated[str, typer.Argument(metavar="NEW", show_default=False)]

_POLL_SECONDS = 0.1


@commands.command()
def clone(
    source: SourceArgument,
    new: NewName,
    hub: HubOption = HERE,
    url: UrlOption = None,
    json: JsonOption = False,
) -> None:
    """Make a new source with another's settings.

    Example: stook source clone maps atlases
    """
    with connect(url or hub) as client:
        made = client.harvester.clone_source(source, new)
    onward = command_line(url or hub, "run", new)
    tell(made, f"sources/{new}.toml has the settings of {source}. Edit it, then: {onward}", json)


@commands.command()
def rename(
    source: SourceArgument,
    new: NewName,
    hub: HubOption = HERE,
    url: UrlOption = None,
    json: JsonOption = False,
) -> None:
    """Rename a source. It keeps its ids, its set and its runs, and no feed changes.

    Example: stook source rename maps historic-maps
    """
    with connect(url or hub, work=True) as client:
        done = _finish(client, client.harvester.rename_source(source, new))
    tell(done, f"{source} is now {new}. Its ids and its set are as they were.", json)


@commands.command()
def move(
    source: SourceArgument,
    organization: Annotated[str, typer.Argument(metavar="ORGANIZATION", show_default=False)],
    hub: HubOption = HERE,
    url: UrlOption = None,
    json: JsonOption = False,
) -> None:
    """Give a source to another organization.

    Example: stook source move maps "Example College"
    """
    with connect(url or hub) as client:
        moved = client.harvester.move_source(source, organization)
    onward = command_line(url or hub, "replay" if moved.last_run else "run", source)
    tell(moved, f"{source} now belongs to {organization}. For its records too: {onward}", json)


@commands.command()
def delete(
    source: SourceArgument, hub: HubOption = HERE, url: UrlOption = None, json: JsonOption = False
) -> None:
    """Delete a source that prod does not have: its file, its runs and its stored records.

    Example: stook source delete maps
    """
    with connect(url or hub, work=True) as client:
        done = _finish(client, client.harvester.delete_source(source))
    tell(done, f"{source} is deleted.", json)


@commands.command()
def note(
    source: SourceArgument,
    text: Annotated[str, typer.Argument(metavar="TEXT", show_default=False)],
    run: Annotated[str | None, typer.Option(metavar="ID", help="Add it to this run.")] = None,
    hub: HubOption = HERE,
    url: UrlOption = None,
    json: JsonOption = False,
) -> None:
    """Add a note to a source, or to one of its runs. `stook status SOURCE` shows them.

    Example: stook source note maps "The library moves to a new system in June."
    """
    with connect(url or hub) as client:
        if run and (owner := client.harvester.run(run).source) != source:
            raise InvalidError(f"The run {run} is one of {owner}, not of {source}.")
        noted = (
            client.harvester.add_run_note(run, text)
            if run
            else client.harvester.add_source_note(source, text)
        )
    tell(noted, f"The note is added to {f'the run {run}' if run else source}.", json)


def _finish(client: Client, alteration: Alteration) -> Alteration:
    try:
        while alteration.status == "running" and not alteration.error:
            time.sleep(_POLL_SECONDS)
            alteration = client.harvester.alteration(alteration.id)
    except KeyboardInterrupt:
        complain("Interrupted. The work goes on at the next run or serve.")
        raise
    if alteration.status == "running":
        raise InvalidError(
            f"{alteration.error}\nCorrect that, and the work goes on at the next run or serve."
        )
    if alteration.error:
        raise ConflictError(alteration.error)
    return alteration
