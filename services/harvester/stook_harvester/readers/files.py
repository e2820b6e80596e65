"""The files that a source's `path` names."""

from collections.abc import Callable, Iterator
from pathlib import Path

from stook_harvester.readers import Begin, Fact, HarvestError, Retract, Unusable
from stook_records import StookError


class UnreadableError(StookError):
    """One file cannot be read. The others go on."""


def read_files(
    hub: Path, path: str, suffix: str, read: Callable[[Path, str], Iterator[Fact]]
) -> Iterator[Fact]:
    """Read a file, or a folder's files in order of name. Each is read whole or not at all."""
    for file, name in _files(hub, path, suffix):
        yield Begin()
        try:
            yield from read(file, name)
        except (UnreadableError, OSError) as error:
            problem = error.strerror if isinstance(error, OSError) else error
            yield Retract()
            yield Unusable(name, "unreadable-file", f"{name} cannot be read: {problem}")


def _files(hub: Path, path: str, suffix: str) -> list[tuple[Path, str]]:
    start = hub / path
    if not start.is_dir():
        return [(start, path)]
    inside = sorted(file.relative_to(start) for file in start.rglob("*") if not file.is_dir())
    files = [
        (start / file, (path / file).as_posix())
        for file in inside
        if file.suffix.lower() == suffix and not any(part.startswith(".") for part in file.parts)
    ]
    if not files:
        raise HarvestError(f"The folder {path} has no {suffix} files.")
    return files
