"""The files that a source's `path` names."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from stook_harvester.hub.harvests import FileHarvest
from stook_harvester.readers import Begin, Fact, HarvestError, Retract, UnreadableError, Unusable
from stook_harvester.readers.surroundings import Surroundings


def read_files(
    config: FileHarvest,
    surroundings: Surroundings,
    suffixes: Sequence[str],
    read: Callable[[Path, str], Iterator[Fact]],
) -> Iterator[Fact]:
    """Read a file, or a folder's files in order of name. Each is read whole or not at all."""
    for file, name in _files(surroundings.hub, config.path, suffixes):
        yield Begin()
        try:
            yield from read(file, name)
        except (UnreadableError, OSError) as error:
            problem = error.strerror if isinstance(error, OSError) else error
            yield Retract()
            yield Unusable(name, "unreadable-file", f"{name} cannot be read: {problem}")


def check_path(path: str, hub: Path) -> str | None:
    """What is wrong with a `path`, as far as that can be told without asking anyone."""
    if (hub / path).exists():
        return None
    return f"there is no file or folder {path}. A relative path starts at the hub."


def _files(hub: Path, path: str, suffixes: Sequence[str]) -> list[tuple[Path, str]]:
    start = hub / path
    if not start.is_dir():
        return [(start, path)]
    inside = sorted(file.relative_to(start) for file in start.rglob("*") if not file.is_dir())
    files = [
        (start / file, (path / file).as_posix())
        for file in inside
        if file.suffix.lower() in suffixes and not any(part.startswith(".") for part in file.parts)
    ]
    if not files:
        raise HarvestError(f"The folder {path} has no {suffixes[0]} files.")
    return files
