"""Defines `stook status`, which shows every source, or one source's runs."""

from pathlib import Path
from typing import Annotated, TypeAlias

import typer

from stook.commands import HERE, AnySourceArgument, HubOption, JsonOption, UrlOption
from stook.output.summaries import show_notes, summarize
from stook.output.terminal import Cell, emit, minute, say, show_list
from stook.wiring.connect import connect
from stook_client.as_json import as_json
from stook_client.client import Client
from stook_client.models.harvester.runs import RunStatus
from stook_client.models.harvester.sources import SourceStatus
from stook_client.reports.overview import MissingSource, SourceOverview, hub_overview
from stook_records.errors import NotFoundError

_Source: TypeAlias = SourceOverview | MissingSource

_CORRECT_FILE = "correct its file"


def status(
    source: AnySourceArgument = None,
    limit: Annotated[
        int, typer.Option(min=1, metavar="N", help="How many of a source's runs to show.")
    ] = 10,
    hub: HubOption = HERE,
    url: UrlOption = None,
    json: JsonOption = False,
) -> None:
    """Show how every source stands, or one source's runs.

    Example: stook status maps
    """
    with connect(url or hub) as client:
        if source is None:
            _show_sources(client, json)
        else:
            _show_runs(client, source, limit, json, url or hub)


def _show_sources(client: Client, json: bool) -> None:
    hub = hub_overview(client)
    sources: list[_Source] = [*hub.sources, *hub.missing]
    sources.sort(key=lambda each: each.name)
    if json:
        for each in sources:
            emit(_source_json(each))
        return
    headings = ["source", "organization", "last run", "status", "dev", "prod", "to do", "next run"]
    if_empty = "The hub has no sources. Describe one in sources/NAME.toml."
    show_list(sources, headings, _source_row, if_empty, False)
    for each in sources:
        if isinstance(each, MissingSource):
            say(each.error)
        else:
            _show_trouble(each.source)


def _show_trouble(source: SourceStatus) -> None:
    if source.error:
        say(source.error)
    elif source.schedule_error:
        say(f"{source.source} missed its last turn: {source.schedule_error}")


def _source_json(each: _Source) -> dict[str, object]:
    holdings = {"dev": each.dev, "prod": each.prod}
    if isinstance(each, SourceOverview):
        return as_json(each.source) | holdings
    unknown = dict.fromkeys(["organization", "kind", "last_run"])
    return {**unknown, "source": each.name, "error": each.error, **holdings}


def _source_row(each: _Source) -> list[Cell]:
    held = [holding.records if holding else None for holding in (each.dev, each.prod)]
    if isinstance(each, MissingSource):
        return [each.name, None, None, None, *held, _CORRECT_FILE, None]
    source, run = each.source, each.source.last_run
    last = [minute(run.started), "tried" if run.limit else run.status] if run else [None, None]
    return [each.name, source.organization, *last, *held, _to_do(each), minute(source.next_run)]


def _to_do(each: SourceOverview) -> str | None:
    run = each.source.last_run
    if each.source.error:
        return _CORRECT_FILE
    if not run or run.status in ("failed", "stopped") or run.limit:
        return "run"
    if each.source.analysis:
        return "unpublish" if each.dev or each.prod else None
    if run.analysis or (each.prod and not each.dev):
        return "run"
    return "promote" if each.dev != each.prod else None


def _show_runs(client: Client, source: str, limit: int, json: bool, place: Path | str) -> None:
    runs = client.harvester.runs(source).first(limit)
    known = None
    try:
        known = client.harvester.source(source)
    except NotFoundError:
        if not runs:  # A source's runs are kept if its file is removed by hand.
            raise
    if known and not json:
        if known.notes:
            say(f"{known.notes}\n")
        _show_trouble(known)
    columns = ["run", "status", "harvested", "published", "rejected", "failed", "duplicates"]
    show_list(runs, columns, _run_row, f"{source} has not been run yet.", json)
    if runs and not json:
        say()
        summarize(client, runs[0], place)
        for run in runs[1:]:
            show_notes(run, f"Run {run.run}: note")


def _run_row(run: RunStatus) -> list[Cell]:
    lost = [run.rejected, run.failed, run.duplicates]
    return [run.run, run.status, run.harvested, run.published, *lost]
