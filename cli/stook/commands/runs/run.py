"""`stook run`, `stook replay` and `stook reindex`."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Annotated, Literal

import typer

from stook.commands import (
    HERE,
    HubOption,
    JsonOption,
    SourceArgument,
    SourcesArgument,
    UrlOption,
    command_line,
)
from stook.output.progress import Start, follow
from stook.output.summaries import summarize
from stook.output.terminal import complain, emit, say
from stook.wiring.connect import connect
from stook_client.http import Api, Json
from stook_records.errors import ConflictError, InvalidError, NotFoundError
from stook_records.wording import count


def run(
    sources: Annotated[
        list[str] | None, typer.Argument(metavar="[SOURCE]...", help="The default is all.")
    ] = None,
    full: Annotated[
        bool, typer.Option("--full", help="Harvest and process every record anew.")
    ] = False,
    limit: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Try the first N records; publish none.")
    ] = None,
    downstream: Annotated[
        bool, typer.Option("--downstream", help="Then run all that is derived from them.")
    ] = False,
    hub: HubOption = HERE,
    url: UrlOption = None,
    json: JsonOption = False,
) -> None:
    """Harvest sources through to the dev feed.

    Example: stook run maps photographs
    """
    if downstream and limit:
        raise typer.BadParameter("a trial changes nothing downstream.", param_hint="--limit")
    with connect(url or hub, work=True) as api:
        runs = run_sources(api, sources or [], json, full, limit, downstream)
    _conclude(runs, url or hub, json)


def replay(
    source: SourceArgument,
    start: Annotated[
        Literal["harvested", "filtered", "transformed", "validated"],
        typer.Option("--from", help="The topic to start at, skipping the stages before it."),
    ] = "harvested",
    hub: HubOption = HERE,
    url: UrlOption = None,
    json: JsonOption = False,
) -> None:
    """Run the last harvest through today's rules, without asking the source.

    Example: stook replay maps --from filtered
    """
    _replay([source], start, url or hub, json)


def reindex(
    sources: SourcesArgument,
    hub: HubOption = HERE,
    url: UrlOption = None,
    json: JsonOption = False,
) -> None:
    """Give the last run's records the fields of today's mapping, without asking the source.

    Example: stook reindex maps photographs
    """
    _replay(list(dict.fromkeys(sources)), "validated", url or hub, json)


def _replay(sources: Sequence[str], start: str, place: Path | str, json: bool) -> None:
    with connect(place, work=True) as api:
        runs = _see_through(api, sources, partial(_start_replays, api, start), json)
    _conclude(runs, place, json)


def run_sources(
    api: Api,
    sources: Sequence[str],
    json: bool,
    full: bool = False,
    limit: int | None = None,
    downstream: bool = False,
) -> list[Json]:
    def start(names: Sequence[str], enough: int) -> list[Json]:
        nonlocal downstream
        request = {"sources": names, "full": full, "limit": limit, "downstream": downstream}
        downstream = False  # The first answer names all that is downstream.
        return list(api.post("harvester", "runs", enough=enough, **request))

    return _see_through(api, sources, start, json)


def _start_replays(api: Api, topic: str, sources: Sequence[str], enough: int) -> list[Json]:
    """Replays do not depend on each other, so each is asked for by itself."""
    starts: list[Json] = []
    for name in sources:
        start: Json = {"source": name, "outcome": "deferred", "run": None, "busy": None}
        try:
            if enough:
                run = api.post("harvester", "sources", name, "replays", **{"from": topic})
                start |= {"outcome": "started", "run": run}
                enough -= 1
        except ConflictError:
            start["busy"] = name
        except (InvalidError, NotFoundError) as error:
            start |= {"outcome": "refused", "error": str(error)}
        starts.append(start)
    return starts


def _see_through(api: Api, sources: Sequence[str], start: Start, json: bool) -> list[Json]:
    runs = []
    try:
        for ended in follow(api, sources, start):
            runs.append(ended)
            if not ended["run"]:
                complain(ended["error"])
            if json:
                emit(ended)
            elif ended["run"]:
                summarize(api, ended)
    except KeyboardInterrupt:
        complain(
            "Interrupted. The runs that have started go on at the next run or serve, unless you "
            "`stook stop` them. To see which: stook status"
        )
        raise
    if any(each["status"] == "failed" or each.get("promotion") == "held" for each in runs):
        send_alerts(api)
    feed = api.get("oai-provider", "feeds", "dev")  # This returns once the feed shows the runs.
    for clash in feed["clashes"]:
        if {clash["owner"], clash["rival"]} & {each["source"] for each in runs}:
            complain(
                f"Warning: {clash['rival']} has {count(clash['records'], 'id')} that dev serves "
                f'from {clash["owner"]}, which had them first, such as "{clash["example"]}".'
            )
    return runs


def send_alerts(api: Api) -> None:
    """No server may be left to do it once this command has ended."""
    for each in api.post("harvester", "alerts", "flush"):
        complain(f"An alert about {each['source']} waits to be sent: {each['error']}")


def _conclude(runs: Sequence[Json], place: Path | str, json: bool) -> None:
    tried = any(each.get("limit") for each in runs)
    lossy = [each["source"] for each in runs if each["harvested"] > each["published"]]
    done = [each for each in runs if each["status"] == "done"]
    onward = [e["source"] for e in done if e["promotion"] != "promoted" and not e["analysis"]]
    analyses = [each["source"] for each in done if each["analysis"]]
    if not json and (onward or lossy or analyses):
        say("\nNext:")
        if lossy:
            say(f"  {command_line(place, 'report', lossy[0], '--kind', 'rejected')}")
        if analyses:
            say(f"  {command_line(place, 'fields', analyses[0])}")
        if onward:
            say(f"  {command_line(place, 'run' if tried else 'promote', *onward)}")
    if any(each["status"] == "failed" and not each["run"] for each in runs):
        raise typer.Exit(2)
    if any(each["status"] != "done" or each["promotion"] == "held" for each in runs):
        raise typer.Exit(1)
