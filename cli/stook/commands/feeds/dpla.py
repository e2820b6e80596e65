"""`stook dpla`."""

from pathlib import Path
from typing import Annotated

import typer

from stook.commands import HERE, HubOption, JsonOption, SheetOption, UrlOption
from stook.output.terminal import emit, say
from stook.tasks import result_with_sheet, upload
from stook.wiring.connect import connect
from stook_client.http import Api, Json
from stook_records.errors import InvalidError
from stook_records.wording import count
from stook_runtime.files.s3 import SCHEME

commands = typer.Typer(help="Compare a feed with what DPLA has.", no_args_is_help=True)

FeedOption = Annotated[
    str, typer.Option(metavar="FEED", help="The feed that DPLA harvests: prod or subset:NAME.")
]

_STANDINGS = {
    "missing": "In the feed, but not at DPLA",
    "removed": "Removed from the feed, but still at DPLA",
    "unknown": "At DPLA, but never in the feed",
    "differs": "Different at DPLA",
    "same": "The same at DPLA",
    None: "Neither in the feed nor at DPLA",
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
    with connect(url or hub, work=True) as api:
        api.get("oai-provider", "feeds", feed)  # A wrong name should not cost a long upload.
        request = {"feed": feed, **_send(api, download)}
        summary = result_with_sheet(api, "oai-provider", "dpla-comparisons", request, output)
    if json:
        emit(summary)
    else:
        _show_comparison(summary)
    raise typer.Exit(1 if summary["first"] else 0)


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
    with connect(url or hub, work=True) as api:
        found = api.get("oai-provider", "feeds", feed, "lookup", identifier=identifier)
    if json:
        emit(found)
    else:
        say(f"{_STANDINGS[found['standing']]}: {found['identifier'] or identifier}")
        _show_differences(found)
        say(found["page"] or f"Its id there would be {found['dpla_id']}.")
        for field, values in found["values"].items():
            if values:
                say(f"  {field}: {' | '.join(values)}")
    raise typer.Exit(0 if found["page"] else 1)


def _send(api: Api, download: str) -> Json:
    if download.startswith(SCHEME):
        return {"s3": download}
    path = Path(download)
    folder = path if path.is_dir() else path.parent
    files = sorted(each for each in path.rglob("*") if each.is_file()) if path.is_dir() else [path]
    if not files:
        raise InvalidError(f"The folder {path} holds no files.")
    return {
        "files": [
            {
                "name": each.relative_to(folder).as_posix().encode(errors="replace").decode(),
                "upload": upload(api, "oai-provider", each),
            }
            for each in files
        ]
    }


def _show_comparison(summary: Json) -> None:
    counts = summary["counts"]
    for standing in filter(counts.get, _STANDINGS):
        say(f"{_STANDINGS[standing]}: {count(counts[standing], 'record')}")
        shown = [each for each in summary["first"] if each["standing"] == standing]
        for match in shown:
            words = match["identifier"], match["dpla_id"], match["note"]
            say(f"  {'  '.join(filter(None, words))}")
            _show_differences(match)
        if shown and (more := counts[standing] - len(shown)):
            say(f"  and {more:,} more, which --output lists")
    say(
        f"The download has {count(summary['items'], 'item')}, with {summary['others']:,} "
        "not known as this hub's."
    )
    if counts["missing"] and not counts["same"] + counts["differs"]:
        say("No record of the feed is among them. Check [dpla] id_prefix in hub.toml.")


def _show_differences(match: Json) -> None:
    for each in match["differences"]:
        say(f'    {each["field"]}: we have "{each["ours"]}", and DPLA has "{each["theirs"]}"')
