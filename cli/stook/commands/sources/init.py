"""Defines `stook init`, which makes a new hub."""

from pathlib import Path
from typing import Annotated

import typer

from stook.commands import HERE, JsonOption, command_line
from stook.output.terminal import emit, say
from stook_records.errors import InvalidError

_PACKAGE = Path(__file__).parents[2]


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", show_default=False)],
    json: JsonOption = False,
) -> None:
    """Make a new hub, with commented settings.

    Example: stook init our-hub
    """
    copy_hub("new_hub", folder)
    if json:
        emit({"hub": str(folder)})
        return
    say(
        f"Made a hub in {folder}.\n\nNext:\n"
        f"  Name the feed in {folder / 'hub.toml'}\n"
        f"  Copy {folder / 'sources' / 'example.toml.sample'} to NAME.toml beside it, and edit it\n"
        f"    or, for a feed: stook probe URL --output {folder / 'sources' / 'NAME.toml'}\n"
        f"  {command_line(folder, 'crosswalk', 'NAME', '--save')}\n"
        f"  {command_line(folder, 'run')}\n"
        f"  {command_line(HERE, 'test', str(folder))}"
    )


def copy_hub(name: str, folder: Path) -> None:
    """Copy one of the hubs that come with Stook. No file is overwritten."""
    template = _PACKAGE / name
    found = filter(Path.is_file, template.rglob("*.*"))
    files = {file: folder / file.relative_to(template) for file in found}
    if (folder / "hub.toml").exists():
        raise InvalidError(f"{folder} is a hub already. Choose another folder.")
    for target in files.values():
        if target.exists():
            raise InvalidError(f"{target} is in the way. Choose another folder.")
    try:
        for file, target in files.items():
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_bytes(file.read_bytes())
    except OSError as error:
        raise InvalidError(f"{folder} cannot be written: {error.strerror}.") from error
