"""Defines `stook record`, which shows one record's history."""

from textwrap import indent
from typing import Annotated

import typer

from stook.commands import HERE, HubOption, JsonOption, SourceArgument, UrlOption
from stook.output.terminal import emit, say, tabulate
from stook.wiring.connect import connect


def record(
    source: SourceArgument,
    record_id: Annotated[str, typer.Argument(metavar="RECORD", help="Its harvested id.")],
    run: Annotated[
        str | None, typer.Option(metavar="RUN", help="A run's id. The default is the last.")
    ] = None,
    hub: HubOption = HERE,
    url: UrlOption = None,
    json: JsonOption = False,
) -> None:
    """Show a record's history: each stage, its findings and fixes, its fields, and its changes.

    Example: stook record maps oai:example.edu:7
    """
    with connect(url or hub) as client:
        history = client.console.record_history(source, record_id, run)
    if json:
        emit(history)
        return
    for stage in history.stages:
        say(f"== {stage.step}\n{stage.xml}")
        for fix in stage.fixes:
            say(f"Fix {fix.fix}:\n{indent(fix.changes, '  ')}")
        for each in stage.findings:
            say(f"{each.severity}: {each.message} ({each.rule}, at {each.location})")
        say()
    if history.fields:
        tabulate(
            ["field", "value"], ([f, v] for f, values in history.fields.items() for v in values)
        )
        say(f"\nThe run {history.run} published it as {history.identifier}.")
    for loss in history.losses:
        say(f"{loss.fate.capitalize()} at {loss.step}: {loss.reason}")
    for change in history.changes:
        say(f"  {change.kind} in the run {change.run}")
