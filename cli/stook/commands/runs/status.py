"""`stook status`."""

from itertools import islice
from typing import Annotated

import typer

from stook.commands import HERE, AnySourceArgument, HubOption, JsonOption, UrlOption
from stook.output.summaries import show_notes, summarize
from stook.output.terminal import emit, minute, say, show_list, tabulate
from stook.wiring.connect import connect
from stook_client.http import Api, Json
from stook_records.errors import NotFoundError

_COUNTS = ("harvested", "published", "rejected", "failed", "duplicates")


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
    with connect(url or hub) as api:
        if source is None:
            _show_sources(api, json)
        else:
            _show_runs(api, source, limit, json)


def _show_sources(api: Api, json: bool) -> None:
    dev, prod = (
        {each["source"]: each for each in api.each("indexer", "environments", name, "sources")}
        for name in ("dev", "prod")
    )
    known = {each["source"]: each for each in api.each("harvester", "sources")}
    for name in (dev | prod).keys() - known.keys():
        error = f"{name} is still published, but sources/{name}.toml is gone."
        known[name] = dict.fromkeys(["organization", "kind", "last_run"]) | {
            "source": name,
            "error": error,
        }
    sources: list[Json] = [
        known[name] | {"dev": dev.get(name), "prod": prod.get(name)} for name in sorted(known)
    ]
    if json:
        for each in sources:
            emit(each)
    elif sources:
        headings = [
            "source",
            "organization",
            "last run",
            "status",
            "dev",
            "prod",
            "to do",
            "next run",
        ]
        tabulate(headings, map(_source_row, sources))
        for each in sources:
            _show_trouble(each)
    else:
        say("The hub has no sources. Describe one in sources/NAME.toml.")


def _show_trouble(source: Json) -> None:
    if source["error"]:
        say(source["error"])
    elif source["schedule_error"]:
        say(f"{source['source']} missed its last turn: {source['schedule_error']}")


def _source_row(source: Json) -> list[str | int | None]:
    run, dev, prod = (source[key] or {} for key in ("last_run", "dev", "prod"))
    to_do = None
    if source["error"]:
        to_do = "mend its file"
    elif not run or run["status"] in ("failed", "stopped") or run["limit"]:
        to_do = "run"
    elif source["analysis"]:
        to_do = "unpublish" if dev or prod else None
    elif run["analysis"] or (prod and not dev):
        to_do = "run"
    elif dev != prod:
        to_do = "promote"
    names = [source["source"], source["organization"]]
    last = [minute(run.get("started")), "tried" if run.get("limit") else run.get("status")]
    held = [dev.get("records"), prod.get("records")]
    return [*names, *last, *held, to_do, minute(source.get("next_run"))]


def _show_runs(api: Api, source: str, limit: int, json: bool) -> None:
    runs = list(islice(api.each("harvester", "runs", source=source, limit=min(limit, 100)), limit))
    known = None
    try:
        known = api.get("harvester", "sources", source)
    except NotFoundError:
        if not runs:  # Runs outlast a file that was removed by hand.
            raise
    if known and not json:
        if known["notes"]:
            say(f"{known['notes']}\n")
        _show_trouble(known)
    show_list(runs, ["run", "status", *_COUNTS], f"{source} has not been run yet.", json)
    if runs and not json:
        say()
        summarize(api, runs[0])
        for run in runs[1:]:
            show_notes(run, f"Run {run['run']}: note")
