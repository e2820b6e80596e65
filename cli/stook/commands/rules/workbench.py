"""`stook try` and `stook impact`."""

from pathlib import Path
from textwrap import indent
from typing import Annotated

import typer

from stook.commands import HERE, HubOption, JsonOption, SheetOption, SourceArgument, UrlOption
from stook.files import read_text
from stook.output.terminal import emit, say, tabulate
from stook.tasks import result_with_sheet
from stook.wiring.connect import connect
from stook_client.http import Json
from stook_records.wording import count

RefOption = Annotated[
    str | None, typer.Option(metavar="REF", help="Take the rules from this git ref.")
]

_SHOWN = 5
_LISTS = {
    "newly_rejected": "Newly rejected",
    "newly_accepted": "Newly accepted",
    "ids_changed": "Ids that would change",
}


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
    with connect(url or hub) as api:
        tried = api.post("harvester", "sources", source, "tries", record=record, xml=xml, ref=ref)
    if json:
        emit(tried)
    else:
        _show_stages(tried)
    raise typer.Exit(int(tried["fate"] != "published"))


def _show_stages(tried: Json) -> None:
    from stook_rules.xml.diff import outline  # Here, so that `stook --help` starts quickly.

    for stage in tried["stages"]:
        say(f"== {stage['file'] or stage['step']}")
        for repair in stage["fixes"]:
            say(f"Fix {repair['fix']}:\n{indent(repair['changes'], '  ')}")
        if stage["xml"] and not stage["fixes"]:
            say("\n".join(outline(stage["xml"])))
        for each in stage["findings"]:
            say(f"{each['severity']}: {each['message']} ({each['rule']}, at {each['location']})")
        say("" if stage["xml"] or stage["findings"] else "No findings.\n")
    if loss := tried["loss"]:
        say(f"{tried['record']} is {loss['fate']} at {loss['step']}: {loss['reason']}")
    else:
        say(f"{tried['record']} would be published as {tried['publication']['id']}.")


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
    request = {"source": source, "ref": ref, "reverse": reverse}
    with connect(url or hub) as api:
        found = result_with_sheet(api, "harvester", "impacts", request, output)
    if json:
        emit(found)
    else:
        _show_changes(found)
        _show_losses(found, bool(reverse))


def _show_changes(found: Json) -> None:
    kinds = ("unchanged", "changed", "newly_rejected", "newly_accepted")
    sums = " + ".join(f"{found[kind]:,} {kind.replace('_', ' ')}" for kind in kinds)
    say(f"{found['source']}, against the run {found['against']}:")
    say(f"  {count(found['records'], 'record')} = {sums}")
    for change in found["fields"]:
        say(f"\n{change['field']}: {change['kind']} in {count(change['records'], 'record')}")
        for example in change["examples"][:2]:
            say(f"  {example['record']}")
            for sign, side in (("-", "before"), ("+", "after")):
                for value in example[side]:
                    say(f"    {sign} {value}")
    for kind, heading in _LISTS.items():
        if found[kind]:
            say(f"\n{heading}: {found[kind]:,}")
        for each in found["examples"].get(kind, [])[:_SHOWN]:
            what = {"newly_rejected": each["after"], "newly_accepted": f"was: {each['before']}"}
            say(f"  {each['record']}: {what.get(kind) or each['before'] + ' → ' + each['after']}")


def _show_losses(found: Json, has_trip: bool) -> None:
    if unused := found["unused_fields"]:
        say("\nSource fields whose values reach no output:")
        tabulate(
            ["field", "values", "example"],
            ([e["field"], e["values"], e["example"][:60]] for e in unused),
        )
    if lost := found["round_trip"]:
        say("\nLost on a round trip:")
        columns = ["field", "missing", "values", "example"]
        tabulate(["field", "lost", "of", "example"], ([each[c] for c in columns] for each in lost))
    if failed := found["round_trip_failed"]:
        say(f"\nThe reverse stylesheet failed, or gave nothing, for {count(failed, 'record')}.")
    elif has_trip and not lost:
        say("\nA round trip loses no value.")
