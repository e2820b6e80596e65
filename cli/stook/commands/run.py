"""`stook run` and `stook replay`."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Annotated, Literal

import typer

from stook.client import Api, Json, connect
from stook.commands import HERE, HubOption, JsonOption, SourceArgument, UrlOption, command_line
from stook.following import follow
from stook.summaries import summarize
from stook.terminal import complain, emit, say
from stook_records.errors import InvalidError


def run(
    sources: Annotated[
        list[str] | None, typer.Argument(metavar="[SOURCE]...", help="The default is all.")
    ] = None,
    full: Annotated[bool, typer.Option("--full", help="Harvest every record anew.")] = False,
    hub: HubOption = HERE,
    url: UrlOption = None,
    json: JsonOption = False,
) -> None:
    """Harvest sources through to the dev feed.

    Example: stook run maps photographs
    """
    with connect(url or hub, work=True) as api:
        runs = run_sources(api, sources or [], full, json)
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
    with connect(url or hub, work=True) as api:
        runs = _see_through(
            api,
            [source],
            lambda name: api.post("harvester", "sources", name, "replays", **{"from": start}),
            json,
        )
    _conclude(runs, url or hub, json)


def run_sources(api: Api, sources: Sequence[str], full: bool, json: bool) -> list[Json]:
    names = list(dict.fromkeys(sources)) or [s["source"] for s in api.each("harvester", "sources")]
    if not names:
        raise InvalidError("The hub has no sources. Describe one in sources/NAME.toml.")
    return _see_through(
        api, names, lambda name: api.post("harvester", "sources", name, "runs", full=full), json
    )


def _see_through(
    api: Api, sources: Sequence[str], start: Callable[[str], Json], json: bool
) -> list[Json]:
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
        complain("Interrupted. Nothing is lost: the work goes on at the next run or serve.")
        raise
    api.get("oai-provider", "feeds", "dev")  # This returns once the feed shows the runs.
    return runs


def _conclude(runs: Sequence[Json], place: Path | str, json: bool) -> None:
    done = [each["source"] for each in runs if each["status"] == "done"]
    lossy = [each["source"] for each in runs if each["harvested"] > each["published"]]
    if not json and (done or lossy):
        say("\nNext:")
        if lossy:
            say(f"  {command_line(place, 'report', lossy[0], '--kind', 'rejected')}")
        if done:
            say(f"  {command_line(place, 'promote', *done)}")
    if not all(each["run"] for each in runs):
        raise typer.Exit(2)
    if len(done) < len(runs):
        raise typer.Exit(1)
