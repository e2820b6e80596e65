"""Defines `stook preflight`, which shows what DPLA would reject or warn about."""

from typing import Annotated

import typer

from stook.commands import HERE, HubOption, JsonOption, SheetOption, SourceArgument, UrlOption
from stook.commands.scope_options import EnvOption
from stook.output.terminal import emit, say
from stook.tasks import result_with_sheet
from stook.wiring.connect import connect
from stook_client.models.oai_provider.preflight import Tally
from stook_records.wording import count

_SHOWN = {"error": 10, "warning": 3}


def preflight(
    source: SourceArgument,
    env: EnvOption = "dev",
    links: Annotated[
        bool, typer.Option("--links", help="Check each link and thumbnail too, which is slow.")
    ] = False,
    output: SheetOption = None,
    hub: HubOption = HERE,
    url: UrlOption = None,
    json: JsonOption = False,
) -> None:
    """Show what DPLA would reject or warn about, and the id that each record will get.

    Example: stook preflight maps --output preflight.csv
    """
    with connect(url or hub, work=True) as client:
        summary = result_with_sheet(
            lambda form: client.oai_provider.start_preflight(source, env, links=links, form=form),
            output,
        )
    if json:
        emit(summary)
    else:
        for tally in summary.reasons:
            _show(tally)
        say(
            f"{source} in {env}: of {count(summary.records, 'record')}, DPLA would reject "
            f"{summary.rejected:,}, and take {summary.warned:,} with warnings and "
            f"{summary.clean:,} with none."
        )
        if not output:
            say("For every record, with its DPLA id, add: --output preflight.csv")
    raise typer.Exit(1 if summary.rejected else 0)


def _show(tally: Tally) -> None:
    word = "Rejected" if tally.severity == "error" else "Warning"
    say(f"{word}: {tally.message} ({count(tally.records, 'record')})")
    say(f"  {tally.advice}")
    shown = tally.first[: _SHOWN[tally.severity]]
    for record in shown:
        say(f"    {record.identifier}  {record.value}".rstrip())
    if more := tally.records - len(shown):
        say(f"    and {more:,} more")
    say()
