"""Defines `stook run`, `replay` and `reindex`, which start runs and wait for them."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Annotated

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
from stook.output.progress import run_progress
from stook.output.summaries import summarize
from stook.output.terminal import complain, emit, say
from stook.wiring.connect import connect
from stook_client.client import Client
from stook_client.models.harvester.runs import ReplayStart, RunStart, RunStatus
from stook_client.run_follower import EndedRun, RunFollower, StartRuns, UnstartedRun, start_replays
from stook_records.wording import count

_RUNS_LOOKED_AT = 100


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
    with connect(url or hub, work=True) as client:
        runs = run_sources(client, sources or [], json, full, limit, downstream, url or hub)
        if not url:
            _mention_unfinished(client)
        mapped = [] if json else _with_crosswalks(client, runs)
    _conclude(runs, mapped, url or hub, json)


def replay(
    source: SourceArgument,
    start: Annotated[
        ReplayStart,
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


def _replay(sources: Sequence[str], start: ReplayStart, place: Path | str, json: bool) -> None:
    with connect(place, work=True) as client:
        runs = _follow(client, sources, partial(start_replays, client, start), json, place)
        mapped = [] if json else _with_crosswalks(client, runs)
    _conclude(runs, mapped, place, json)


def run_sources(
    client: Client,
    sources: Sequence[str],
    json: bool,
    full: bool = False,
    limit: int | None = None,
    downstream: bool = False,
    place: Path | str = HERE,
) -> list[EndedRun]:
    def start(names: Sequence[str], enough: int) -> list[RunStart]:
        nonlocal downstream
        starts = client.harvester.start_runs(
            names, enough, full=full, limit=limit, downstream=downstream
        )
        downstream = False  # The first answer names all that is downstream.
        return starts

    return _follow(client, sources, start, json, place)


def _follow(
    client: Client, sources: Sequence[str], start: StartRuns, json: bool, place: Path | str
) -> list[EndedRun]:
    runs = []
    try:
        follower = RunFollower(client, sources, start, complain)
        for source in follower.sources:
            with run_progress(source) as show:
                ended = follower.wait(source, show)
            runs.append(ended)
            if isinstance(ended, UnstartedRun):
                complain(ended.error)
            if json:
                emit(ended)
            elif isinstance(ended, RunStatus):
                summarize(client, ended, place)
    except KeyboardInterrupt:
        complain(
            "Interrupted. The runs that have started go on at the next run or serve, unless you "
            "`stook stop` them. To see which: stook status"
        )
        raise
    if any(each.status == "failed" or _is_held(each) for each in runs):
        send_alerts(client)
    feed = client.oai_provider.feed("dev")  # This returns once the feed shows the runs.
    for clash in feed.clashes:
        if {clash.owner, clash.rival} & {each.source for each in runs}:
            complain(
                f"Warning: {clash.rival} has {count(clash.records, 'id')} that dev serves "
                f'from {clash.owner}, which had them first, such as "{clash.example}".'
            )
    return runs


def _mention_unfinished(client: Client) -> None:
    """Without a server, the runs that an interrupted command left stand still when this ends."""
    newest = client.harvester.runs().first(_RUNS_LOOKED_AT)
    if names := sorted(each.source for each in newest if each.status == "running"):
        complain(
            f"Still unfinished: {', '.join(names)}. Unless Stook is being served, go on with: "
            f"stook run {' '.join(names)}"
        )


def send_alerts(client: Client) -> None:
    """Sends waiting alerts now, since there may be no server to send them after this command."""
    for each in client.harvester.flush_alerts():
        complain(f"An alert about {each.source} waits to be sent: {each.error}")


def _with_crosswalks(client: Client, runs: Sequence[EndedRun]) -> list[str]:
    done = (e for e in runs if isinstance(e, RunStatus) and e.status == "done" and e.published)
    return [each.source for each in done if client.transformer.crosswalk_summary(each.run).applied]


def _conclude(
    runs: Sequence[EndedRun], mapped: Sequence[str], place: Path | str, json: bool
) -> None:
    """`mapped` has the sources with a crosswalk, whose records are meant for DPLA."""
    started = [each for each in runs if isinstance(each, RunStatus)]
    is_trial = any(each.limit for each in started)
    lossy = [each.source for each in runs if each.harvested > each.published]
    done = [each for each in started if each.status == "done"]
    onward = [e.source for e in done if e.promotion != "promoted" and not e.analysis]
    analyses = [each.source for each in done if each.analysis]
    if not json and (onward or lossy or analyses):
        say("\nNext:")
        if lossy:
            say(f"  {command_line(place, 'report', lossy[0], '--kind', 'rejected')}")
        if analyses:
            say(f"  {command_line(place, 'fields', analyses[0])}")
        for source in (each for each in onward if each in mapped and not is_trial):
            say(f"  {command_line(place, 'preflight', source)}")
        if onward:
            say(f"  {command_line(place, 'run' if is_trial else 'promote', *onward)}")
    if any(each.status == "failed" and not each.run for each in runs):
        raise typer.Exit(2)
    if any(each.status != "done" or _is_held(each) for each in runs):
        raise typer.Exit(1)


def _is_held(run: EndedRun) -> bool:
    return isinstance(run, RunStatus) and run.promotion == "held"
