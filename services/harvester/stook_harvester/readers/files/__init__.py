"""Finds and reads the files that a source's `path` names."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from stook_harvester.hub.harvest_config import FileHarvest
from stook_harvester.hub.paths import split_pattern
from stook_harvester.readers import Begin, Fact, HarvestError, Retract, UnreadableError, Unusable
from stook_harvester.readers.context import ReadContext
from stook_harvester.readers.files.archives import unpack
from stook_harvester.readers.files.downloads import from_s3, from_web
from stook_harvester.readers.files.folders import from_disk
from stook_harvester.readers.files.kinds import File
from stook_runtime.files import s3


def read_files(
    config: FileHarvest,
    context: ReadContext,
    suffixes: Sequence[str],
    read: Callable[[Path, str], Iterator[Fact]],
) -> Iterator[Fact]:
    """Read the files in order of name. Each is read whole or not at all.

    `read` gets a local file, which may be gone when it has finished, and a name for messages.
    """
    found = False
    for file in _files(config, context, suffixes):
        found = True
        context.check()
        yield Begin()
        try:
            if file.path is None:
                raise UnreadableError("it is a link or a device, and not a file.")
            yield from read(file.path, file.name)
        except (UnreadableError, OSError) as error:
            problem = getattr(error, "strerror", None) or error
            yield Retract()
            yield Unusable(file.name, "unreadable-file", f"{file.name} cannot be read: {problem}")
    if not found:
        place = "The download" if config.is_web else config.path
        raise HarvestError(f"{place} has no files of a kind that is read, such as {suffixes[0]}.")


def check_path(path: str, hub: Path) -> str | None:
    """Say what is wrong with a `path`, as far as can be told without using the network."""
    if "://" in path:
        return None
    start, _ = split_pattern(hub, path)
    try:
        (hub / start).stat()
    except (FileNotFoundError, NotADirectoryError):
        return f"there is no file or folder {start}. A relative path starts at the hub."
    except OSError as error:
        return f"{start} cannot be read: {error.strerror}."
    return None


def _files(config: FileHarvest, context: ReadContext, suffixes: Sequence[str]) -> Iterator[File]:
    try:
        if config.is_web:
            yield from from_web(config, context, suffixes)
        elif config.path.startswith(s3.SCHEME):
            yield from from_s3(config.path, context, suffixes)
        else:
            for file in from_disk(config.path, context, suffixes):
                yield from unpack(file, suffixes, context)
    except OSError as error:
        raise HarvestError(f"The source's files cannot be fetched: {error}") from error
