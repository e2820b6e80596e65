"""Defines `stook probe`, which shows what an OAI-PMH provider has."""

from pathlib import Path
from typing import Annotated

import typer

from stook.commands import HERE, HubOption, JsonOption, UrlOption
from stook.files import writing
from stook.output.terminal import complain, emit, say, tabulate
from stook.wiring.connect import connect_anywhere
from stook_client.models.harvester.probes import Probe
from stook_records.errors import InvalidError

_SHOWN_SAMPLE = 3000


def probe(
    provider: Annotated[str, typer.Argument(metavar="URL", show_default=False)],
    prefix: Annotated[
        str | None, typer.Option("--metadata-prefix", metavar="PREFIX", help="The format.")
    ] = None,
    sets: Annotated[
        list[str] | None, typer.Option("--set", metavar="SET", help="A set to harvest. May repeat.")
    ] = None,
    sizes: Annotated[
        int, typer.Option(min=0, metavar="N", help="How many sets to ask the size of.")
    ] = 50,
    auth_env: Annotated[
        str | None, typer.Option(metavar="NAME", help="A variable that holds USER:PASSWORD.")
    ] = None,
    ca_file: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A certificate authority to trust.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save the source's file here.")
    ] = None,
    hub: HubOption = HERE,
    url: UrlOption = None,
    json: JsonOption = False,
) -> None:
    """Show what an OAI-PMH provider has, and write a source's file for it. It needs no hub.

    Example: stook probe https://example.edu/oai --set maps --output sources/maps.toml
    """
    if output and output.exists():
        raise InvalidError(f"{output} is in the way. Choose another file.")
    authority = str(ca_file if url else ca_file.resolve()) if ca_file else None
    with connect_anywhere(url or hub) as client:
        found = client.harvester.probe(
            provider,
            sizes=sizes,
            metadata_prefix=prefix,
            sets=sets or [],
            auth_env=auth_env,
            ca_file=authority,
        )
    if json:
        emit(found)
    else:
        _describe(found)
    if output:
        with writing(output) as file:
            file.write(found.source_file.encode())
        complain(f"Saved {output}. To try it: stook run {output.stem} --limit 20")
        complain(f"To map its records for DPLA: stook crosswalk {output.stem}")
    elif not json:
        say(f"\nSave this as sources/NAME.toml:\n\n{found.source_file}".rstrip())


def _describe(found: Probe) -> None:
    identity = found.identify
    facts = {
        "address": found.url,
        "contact": identity.admin_email,
        "earliest datestamp": identity.earliest_datestamp,
        "granularity": identity.granularity,
        "deleted records": identity.deleted_record,
        "formats": ", ".join(each.prefix for each in found.formats),
        "crosswalk profile": found.profile,
        "records": None if found.records is None else f"{found.records:,}",
    }
    say(identity.name)
    for name, value in facts.items():
        say(f"  {name:<20}{value or 'not given'}")
    if found.sets:
        say()
        tabulate(
            ["set", "records", "name"],
            ([s.spec, s.records, s.name] for s in found.sets),
        )
    if sample := found.sample:
        more = " …" if sample[_SHOWN_SAMPLE:] else ""
        say(f"\nA record, as {found.metadata_prefix}:\n\n{sample[:_SHOWN_SAMPLE]}{more}")
    for warning in found.warnings:
        say(f"\nWarning: {warning}")
