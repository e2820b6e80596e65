"""Decides which of the hub's files may be read and edited through the API."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

from stook_harvester.hub import Hub
from stook_harvester.hub.harvest_config import FileHarvest
from stook_records.errors import InvalidError, NotFoundError
from stook_records.limits import MIB

Pattern = tuple[str, ...]  # A part for each level. The empty pattern matches everything.

FILE_BYTES = 4 * MIB

_SUFFIXES = (
    *(".toml", ".xsl", ".xslt", ".sch", ".xsd", ".py", ".json"),
    *(".xspec", ".xml", ".dtd", ".ent", ".csv", ".txt", ".md"),
)
_PART = re.compile(r"[^.\\:\x00-\x1f\ud800-\udfff][^\\:\x00-\x1f\ud800-\udfff]*")
_MOST_PARTS = 20


def locate(folder: Path, path: str) -> Path:
    """The file at a path, which need not exist. Raises `InvalidError` if it may not be edited."""
    parts = path.split("/")
    if parts[_MOST_PARTS:] or not all(map(_PART.fullmatch, parts)):
        raise InvalidError(
            f"{path!r} is not a path in the hub, such as transforms/maps.xsl. "
            "No part of it may start with a dot."
        )
    if not path.lower().endswith(_SUFFIXES):
        raise InvalidError(f"{path} cannot be edited here. These can: {' '.join(_SUFFIXES)}")
    file = folder.resolve() / path
    if os.path.realpath(file) != str(file):
        raise InvalidError(f"{path} is a link, or lies behind one. Edit the file where it is.")
    return file


def editable_files(hub: Hub) -> Iterator[tuple[str, int]]:
    """Each path with its size. What the sources harvest is left out: it may be a million files."""
    harvested = set(_harvested(hub))

    def walk(folder: str) -> Iterator[tuple[str, int]]:
        with suppress(OSError), os.scandir(hub.folder / folder) as entries:
            for entry in entries:
                path = folder + entry.name
                if path in harvested or entry.is_symlink() or not _PART.fullmatch(entry.name):
                    continue
                if entry.is_dir():
                    yield from walk(f"{path}/")
                elif entry.is_file() and path.lower().endswith(_SUFFIXES):
                    with suppress(FileNotFoundError):
                        yield path, entry.stat().st_size

    return ((path, size) for path, size in walk("") if size <= FILE_BYTES)


def _harvested(hub: Hub) -> Iterator[str]:
    for name in hub.source_names():
        with suppress(InvalidError, NotFoundError):
            if isinstance(harvest := hub.source(name).config.harvest, FileHarvest):
                start, _ = split_pattern(hub.folder, harvest.path)
                yield os.path.relpath(hub.folder / start, hub.folder)


def split_pattern(hub: Path, path: str) -> tuple[PurePosixPath, Pattern]:
    """Split a path at its first wildcard. The name of a file that exists is never a pattern."""
    parts = PurePosixPath(path).parts
    wild = [number for number, part in enumerate(parts) if re.search(r"[*?\[]", part)]
    fixed = next(
        (n for n in wild if not os.path.lexists(hub.joinpath(*parts[: n + 1]))), len(parts)
    )
    return PurePosixPath(*parts[:fixed]), parts[fixed:]
