"""Defines `stook backup` and `stook restore`, which save a hub and bring it back."""

from typing import TYPE_CHECKING, Annotated

import typer

from stook.commands import HERE, HubOption, JsonOption, UrlOption
from stook.output.terminal import tell
from stook_records.wording import count

if TYPE_CHECKING:
    from stook_runtime.backups.archive import Manifest

File = Annotated[
    str, typer.Argument(metavar="FILE", show_default=False, help="A path, or s3://BUCKET/KEY.")
]
Sources = Annotated[
    list[str] | None,
    typer.Argument(metavar="[SOURCE]...", show_default=False, help="The default is everything."),
]


def backup(
    file: File,
    sources: Sources = None,
    wait: Annotated[
        int, typer.Option(min=0, metavar="SECONDS", help="How long to wait for runs to end.")
    ] = 0,
    hub: HubOption = HERE,
    url: UrlOption = None,
    json: JsonOption = False,
) -> None:
    """Save the hub, or some of its sources, in one archive. Users and tokens stay out of it.

    Example: stook backup ../monday.stook
    """
    from stook.backups.save import back_up  # Here, so that `stook --help` starts quickly.

    manifest = back_up(url or hub, file, sources, wait)
    _report("Backed up {sources} to {file}.", file, manifest, json)


def restore(
    file: File,
    sources: Sources = None,
    replace: Annotated[
        bool,
        typer.Option("--replace", help="Overwrite runs and files that differ from the backup."),
    ] = False,
    no_files: Annotated[
        bool, typer.Option("--no-files", help="Leave the hub's settings, rules and data files.")
    ] = False,
    hub: HubOption = HERE,
    url: UrlOption = None,
    json: JsonOption = False,
) -> None:
    """Bring back a backup, or some of its sources. A folder that is not a hub becomes one.

    Example: stook restore monday.stook --hub our-hub
    """
    from stook.backups.restore import restore_from

    manifest = restore_from(url or hub, file, sources, replace=replace, files=not no_files)
    _report("Restored {sources} from {file}.", file, manifest, json)


def _report(sentence: str, file: str, manifest: "Manifest", as_json: bool) -> None:
    line = manifest.model_dump(mode="json", include={"created", "whole", "notes"})
    said = sentence.format(sources=count(len(manifest.sources), "source"), file=file)
    text = "\n  ".join([said, *manifest.notes])
    tell({"file": file, "sources": sorted(manifest.sources), **line}, text, as_json)
