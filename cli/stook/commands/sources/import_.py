"""Defines `stook import`, which brings in another aggregator's sources."""

import os
from collections import Counter
from json import loads
from pathlib import Path
from typing import Annotated

import typer

from stook.commands import HERE, HubOption, JsonOption, UrlOption, command_line
from stook.commands.sources.init import copy_hub
from stook.files import reading
from stook.output.terminal import complain, emit, say
from stook.wiring.connect import connect
from stook_client.models.harvester.imports import ImportedSource
from stook_records.errors import InvalidError
from stook_records.wording import count

commands = typer.Typer(
    no_args_is_help=True, rich_markup_mode=None, help="Bring in another aggregator's sources."
)

_STATUSES = {
    "ready": "ready",
    "unfinished": "unfinished",
    "kept": "already in the hub",
    "failed": "not imported",
}


@commands.command()
def pa_digital(
    file: Annotated[Path, typer.Argument(metavar="FILE", show_default=False)],
    rules: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            help="A checkout of aggregator_mdx; with --url, its path from the deployment's hub. "
            "Without it, runs fetch the rules from GitHub.",
        ),
    ] = None,
    hub: HubOption = HERE,
    url: UrlOption = None,
    json: JsonOption = False,
) -> None:
    """Write a source's file for each harvest in Airflow's variables.json. Overwrites nothing.

    Example: stook import pa-digital variables.json --rules aggregator_mdx --hub our-hub
    """
    variables = _harvest_variables(file)
    folder = (rules.as_posix() if url else _from_hub(rules, hub)) if rules else None
    if not url and not (hub / "hub.toml").exists():
        copy_hub("new_hub", hub)
        complain(f"Made a hub. Give its feed a name and a contact in {hub / 'hub.toml'}.")
    with connect(url or hub) as client:
        done = client.harvester.hub.import_pa_digital(variables, folder)
    if json:
        for source in done.sources:
            emit(source)
    else:
        _describe(done.sources, url or hub)
    for warning in done.warnings:
        complain(f"Warning: {warning}")
    if any(source.status == "failed" for source in done.sources):
        raise typer.Exit(2)


def _harvest_variables(file: Path) -> dict[str, object]:
    """Reads only the harvests' variables. Airflow's others may be secrets, so none is sent."""
    try:
        with reading(file) as content:
            variables = loads(content.read())
    except ValueError as error:
        raise InvalidError(f"{file} is not JSON: {error}.") from error
    names = variables if isinstance(variables, dict) else ()
    wanted = [name for name in names if name.endswith(("_HARVEST_CONFIG", "_TARGET_ALIAS_ENV"))]
    if not wanted:
        raise InvalidError(
            f"{file} has no *_HARVEST_CONFIG. Give the file that `airflow variables export` writes."
        )
    return {name: variables[name] for name in wanted}


def _from_hub(rules: Path, hub: Path) -> str:
    """Keeps a relative path relative, so that the hub and its rules can be moved together."""
    if not rules.is_dir():
        raise InvalidError(f"--rules names {rules}, which is not a folder.")
    if rules.is_absolute() and not rules.resolve().is_relative_to(hub.resolve()):
        return rules.as_posix()
    return Path(os.path.relpath(rules.resolve(), hub.resolve())).as_posix()


def _describe(sources: list[ImportedSource], place: Path | str) -> None:
    totals = Counter[str](source.status for source in sources)
    parts = (f"{totals[status]} {words}" for status, words in _STATUSES.items() if totals[status])
    say(f"{count(len(sources), 'source')}: {', '.join(parts)}.")
    sections = {
        "To do": [(s, text) for s in sources for text in s.to_do],
        "Notes": [(s, text) for s in sources for text in s.notes],
    }
    for heading, remarks in sections.items():
        if lines := [f"  {s.file or s.source}: {text}" for s, text in remarks]:
            say("\n".join(["", f"{heading}:", *lines]))
    if ready := [source.source for source in sources if source.status == "ready"]:
        say(f"\nNext:\n  {command_line(place, 'run', ready[0], '--limit', '20')}")
