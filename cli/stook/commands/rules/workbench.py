"""Defines `stook try` and `stook impact`, which show what the rules would do to records."""

from functools import partial
from pathlib import Path
from textwrap import indent
from typing import Annotated

import typer

from stook.commands import HERE, HubOption, JsonOption, SheetOption, SourceArgument, UrlOption
from stook.files import read_text
from stook.output.terminal import emit, say, tabulate
from stook.tasks import result_with_sheet
from stook.wiring.connect import connect
from stook_client.models.harvester.impact import Impact
from stook_client.models.harvester.workbench import Tried
from stook_records.wording import count

RefOption = Annotated[
    str | None, typer.Option(metavar="REF", help="Take the rules from this git ref.")
]

_SHOWN = 5


def try_record(
    source: SourceArgument,
    record: Annotated[
        str | None, typer.Argument(metavar="[RECORD]", help="A harvested id; else the first.")
    ] = None,
    file: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Try this record, in UTF-8, instead.")
    ] = None,
    ref: RefOption = None,
    hub: HubOption = HERE,
    url: UrlOption = None,
    json: JsonOption = False,
) -> None:
    """Take one record through every step of today's rules, and show each output and finding.

    Example: stook try maps oai:example.edu:7
    """
    xml = read_text(file) if file else None
    with connect(url or hub) as client:
        tried = client.harvester.workbench.try_record(source, record, xml=xml, ref=ref)
    if json:
        emit(tried)
    else:
        _show_stages(tried)
    raise typer.Exit(int(tried.fate != "published"))


def _show_stages(tried: Tried) -> None:
    from stook_rules.xml.diff import outline  # Here, so that `stook --help` starts quickly.

    for stage in tried.stages:
        say(f"== {stage.file or stage.step}")
        for fix in stage.fixes:
            say(f"Fix {fix.fix}:\n{indent(fix.changes, '  ')}")
        if stage.xml and not stage.fixes:
            say("\n".join(outline(stage.xml)))
        for each in stage.findings:
            say(f"{each.severity}: {each.message} ({each.rule}, at {each.location})")
        say("" if stage.xml or stage.findings else "No findings.\n")
    if loss := tried.loss:
        say(f"{tried.record} is {loss.fate} at {loss.step}: {loss.reason}")
    elif tried.publication:
        say(f"{tried.record} would be published as {tried.publication.id}.")


def impact(
    source: SourceArgument,
    ref: RefOption = None,
    reverse: Annotated[
        str | None, typer.Option(metavar="PATH", help="A stylesheet back, among the rules.")
    ] = None,
    output: SheetOption = None,
    hub: HubOption = HERE,
    url: UrlOption = None,
    json: JsonOption = False,
) -> None:
    """Show what today's rules would change, against the last run's. Nothing is published.

    Example: stook impact maps --ref new-subjects
    """
    with connect(url or hub) as client:
        start = partial(client.harvester.workbench.start_impact, source, ref=ref, reverse=reverse)
        found = result_with_sheet(lambda form: start(form=form), output)
    if json:
        emit(found)
    else:
        _show_changes(found)
        _show_losses(found, bool(reverse))


def _show_changes(found: Impact) -> None:
    sums = (
        f"{found.unchanged:,} unchanged + {found.changed:,} changed + "
        f"{found.newly_rejected:,} newly rejected + {found.newly_accepted:,} newly accepted"
    )
    say(f"{found.source}, against the run {found.against}:")
    say(f"  {count(found.records, 'record')} = {sums}")
    for change in found.fields:
        say(f"\n{change.field}: {change.kind} in {count(change.records, 'record')}")
        for example in change.examples[:2]:
            say(f"  {example.record}")
            for sign, values in (("-", example.before), ("+", example.after)):
                for value in values:
                    say(f"    {sign} {value}")
    for kind, records, heading in (
        ("newly_rejected", found.newly_rejected, "Newly rejected"),
        ("newly_accepted", found.newly_accepted, "Newly accepted"),
        ("ids_changed", found.ids_changed, "Ids that would change"),
    ):
        if records:
            say(f"\n{heading}: {records:,}")
        for each in found.examples.get(kind, [])[:_SHOWN]:
            what = {"newly_rejected": each.after, "newly_accepted": f"was: {each.before}"}
            say(f"  {each.record}: {what.get(kind) or each.before + ' → ' + each.after}")


def _show_losses(found: Impact, has_trip: bool) -> None:
    if unused := found.unused_fields:
        say("\nSource fields whose values reach no output:")
        tabulate(
            ["field", "values", "example"],
            ([e.field, e.values, e.example[:60]] for e in unused),
        )
    if lost := found.round_trip:
        say("\nLost on a round trip:")
        tabulate(
            ["field", "lost", "of", "example"],
            ([e.field, e.missing, e.values, e.example] for e in lost),
        )
    if failed := found.round_trip_failed:
        say(f"\nThe reverse stylesheet failed, or gave nothing, for {count(failed, 'record')}.")
    elif has_trip and not lost:
        say("\nA round trip loses no value.")
