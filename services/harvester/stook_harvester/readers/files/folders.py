"""Lists files on disk: one file, those in a folder, or those that match a pattern."""

import os
import re
from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath

from stook_harvester.hub.paths import Pattern, split_pattern
from stook_harvester.readers import HarvestError
from stook_harvester.readers.context import ReadContext
from stook_harvester.readers.files.kinds import File, is_hidden, is_wanted, printable


def from_disk(path: str, context: ReadContext, suffixes: Sequence[str]) -> Iterator[File]:
    start, pattern = split_pattern(context.hub, path)
    if not pattern and not (context.hub / start).is_dir():
        yield _file(context.hub, start)
        return
    asked = re.findall(r"\.\w+$", path.lower()) if pattern else []  # As in *.mods
    for name in _walk(start, {pattern}, context, above=()):
        if is_wanted(name.name, [*suffixes, *asked]):
            yield _file(context.hub, name)


def _file(hub: Path, name: PurePosixPath) -> File:
    return File(printable(str(name)), hub / name if (hub / name).is_file() else None)


def _walk(
    folder: PurePosixPath, patterns: set[Pattern], context: ReadContext, above: Sequence[Path]
) -> Iterator[PurePosixPath]:
    """Walk a folder. `glob` and `rglob` would silently skip a folder that they cannot read."""
    context.check()
    real = (context.hub / folder).resolve()
    if real in above:  # A link leads back up.
        return
    try:
        with os.scandir(real) as listing:
            entries = sorted((entry.name, entry.is_dir()) for entry in listing)
    except OSError as error:
        raise HarvestError(
            f"The folder {printable(str(folder))} cannot be read: {error.strerror}."
        ) from error
    for name, is_folder in entries:
        rests = {rest for pattern in patterns for rest in _after(name, pattern)}
        if not rests or is_hidden(name):
            continue
        if is_folder:
            yield from _walk(folder / name, rests, context, [*above, real])
        elif () in rests:
            yield folder / name


def _after(name: str, pattern: Pattern) -> Iterator[Pattern]:
    """What may be left of a pattern below a name."""
    if not pattern:
        yield ()
    elif pattern[0] == "**":
        yield pattern
        yield from _after(name, pattern[1:])
    elif fnmatchcase(name.lower(), pattern[0].lower()):
        yield pattern[1:]
