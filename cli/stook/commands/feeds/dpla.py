"""Defines `stook dpla`, which compares a feed with what DPLA has."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from stook.commands import HERE, HubOption, JsonOption, SheetOption, UrlOption
from stook.output.terminal import emit, say
from stook.tasks import result_with_sheet, upload
from stook.wiring.connect import connect
from stook_client.models.oai_provider.dpla_comparison import Comparison, Lookup, Match, Standing
from stook_client.models.tasks import Upload
from stook_client.services.oai_provider import ProviderClient
from stook_records.errors import InvalidError
from stook_records.wording import count
from stook_runtime.files.s3 import SCHEME

commands = typer.Typer(help="Compare a feed with what DPLA has.", no_args_is_help=True)

FeedOption = Annotated[
    str, typer.Option(metavar="FEED", help="The feed that DPLA harvests: prod or subset:NAME.")
]

_HEADINGS: dict[Standing, str] = {
    "missing": "In the feed, but not at DPLA",
    "removed": "Removed from the feed, but still at DPLA",
    "unknown": "At DPLA, but never in the feed",
    "differs": "Different at DPLA",
    "same": "The same at DPLA",
}


@commands.command()
def compare(
    download: Annotated[
        str, typer.Argument(metavar="DOWNLOAD", help="A file, a folder of parts, or s3://…")
    ],
    feed: FeedOption = "prod",
    output: SheetOption = None,
    hub: HubOption = HERE,
    url: UrlOption = None,
    json: JsonOption = False,
) -> None:
    """Show which records a bulk download of DPLA's lacks, still has, or has otherwise.

    Example: stook dpla compare our-hub.jsonl.gz --output differences.csv
    """
    with connect(url or hub, work=True) as client:
        provider = client.oai_provider
        provider.feed(feed)  # Refuse a wrong name before a long upload.
        sent = download if download.startswith(SCHEME) else _upload(provider, Path(download))
        summary = result_with_sheet(partial(provider.start_dpla_comparison, feed, sent), output)
    if json:
        emit(summary)
    else:
        _show_comparison(summary)
    raise typer.Exit(1 if summary.first else 0)


@commands.command()
def lookup(
    identifier: Annotated[str, typer.Argument(metavar="ID", help="Our identifier, or DPLA's id.")],
    feed: FeedOption = "prod",
    hub: HubOption = HERE,
    url: UrlOption = None,
    json: JsonOption = False,
) -> None:
    """Ask DPLA's API for one record, with the key in STOOK_DPLA_KEY.

    Example: stook dpla lookup oai:hub.example.org:maps:17
    """
    with connect(url or hub, work=True) as client:
        found = client.oai_provider.look_up(feed, identifier)
    if json:
        emit(found)
    else:
        words = _HEADINGS[found.standing] if found.standing else "Neither in the feed nor at DPLA"
        say(f"{words}: {found.identifier or identifier}")
        _show_differences(found)
        say(found.page or f"Its id there would be {found.dpla_id}.")
        for field, values in found.values.items():
            if values:
                say(f"  {field}: {' | '.join(values)}")
    raise typer.Exit(0 if found.page else 1)


def _upload(provider: ProviderClient, path: Path) -> dict[str, Upload]:
    folder = path if path.is_dir() else path.parent
    files = sorted(each for each in path.rglob("*") if each.is_file()) if path.is_dir() else [path]
    if not files:
        raise InvalidError(f"The folder {path} holds no files.")
    names = (
        each.relative_to(folder).as_posix().encode(errors="replace").decode() for each in files
    )
    return {name: upload(provider, file) for name, file in zip(names, files, strict=True)}


def _show_comparison(summary: Comparison) -> None:
    counts = summary.counts
    for standing in filter(counts.get, _HEADINGS):
        say(f"{_HEADINGS[standing]}: {count(counts[standing], 'record')}")
        shown = [each for each in summary.first if each.standing == standing]
        for match in shown:
            words = match.identifier, match.dpla_id, match.note
            say(f"  {'  '.join(filter(None, words))}")
            _show_differences(match)
        if shown and (more := counts[standing] - len(shown)):
            say(f"  and {more:,} more, which --output lists")
    say(
        f"The download has {count(summary.items, 'item')}, with {summary.others:,} "
        "not known as this hub's."
    )
    if counts["missing"] and not counts["same"] + counts["differs"]:
        say("No record of the feed is among them. Check [dpla] id_prefix in hub.toml.")


def _show_differences(match: Match | Lookup) -> None:
    for each in match.differences:
        say(f'    {each.field}: we have "{each.ours}", and DPLA has "{each.theirs}"')
