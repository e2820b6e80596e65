"""Adds the hub's files to a backup: settings and rules always, and the rest if it is small."""

import os
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path
from zipfile import ZipFile

from pydantic_core import to_json

from stook_harvester.hub import Hub
from stook_harvester.hub.config import SourceConfig
from stook_harvester.hub.harvest_config import FileHarvest
from stook_harvester.hub.paths import split_pattern
from stook_harvester.readers.files.kinds import printable
from stook_records.errors import InvalidError, NotFoundError
from stook_records.limits import MIB
from stook_rules.bundles.pack import collect
from stook_runtime.backups.archive import is_archive

FILES = "hub/"
NEEDS = "needs.json"  # The paths of each source's files.

_MOST_BYTES = 32 * MIB
_MOST_FILES = 2000
_BULKY = f"is over {_MOST_BYTES // MIB} MiB or {_MOST_FILES:,} files"


class HubFileSaver:
    def __init__(self, hub: Hub, archive: ZipFile) -> None:
        self._hub = hub
        self._folder = hub.folder.resolve()
        self._archive = archive
        self._packed: set[str] = set()
        self._left_out: dict[str, str] = {}
        self._with_includes = cache(_with_includes)  # Most sources share most of their rules.

    def pack(self, sources: Collection[str], whole: bool) -> list[str]:
        """Write the files, and say what is left out."""
        self._add([self._folder / "hub.toml"])
        names = [name for name in self._hub.source_names() if name in sources]
        self._archive.writestr(NEEDS, to_json({name: self._add_source(name) for name in names}))
        for entry in sorted(self._folder.glob("[!.]*")) if whole else ():
            self._add_if_small(entry, _walk(entry))
        return [f"{path} is left out: it {why}." for path, why in self._left_out.items()]

    def _add_source(self, name: str) -> list[str]:
        paths = self._add([self._folder / "sources" / f"{name}.toml"])
        try:
            config = self._hub.source(name).config
        except (InvalidError, NotFoundError):
            self._left_out[f"What sources/{name}.toml names"] = "has a mistake"
            return paths
        paths += self._add(self._rules(config))
        harvest = config.harvest
        if ca_file := getattr(harvest, "ca_file", None):
            paths += self._add([self._folder / ca_file])
        if isinstance(harvest, FileHarvest) and "://" not in harvest.path:
            data = self._folder / harvest.path
            if self._name(data):
                paths += self._add_if_small(data, _matching(self._folder, harvest.path))
        return sorted(set(paths))

    def _rules(self, config: SourceConfig) -> Iterator[Path]:
        root = self._folder / (config.rules.repository or "")
        if root.is_dir() and self._name(root):  # Otherwise it may be a git URL.
            steps = config.rules.model_dump(exclude={"repository", "ref", "parameters"})
            for text in _texts([steps, config.publish.id_script]):
                if os.path.isfile(root / text):  # noqa: PTH113 - Path's raises for a long name
                    yield from self._with_includes(root, text)

    def _add_if_small(self, whole: Path, files: Iterable[Path]) -> list[str]:
        chosen, size = [], 0
        for file in files:
            with suppress(OSError):  # `_add` will say so.
                if file.is_file() and is_archive(file):
                    continue
                size += file.stat().st_size
            chosen.append(file)
            if size > _MOST_BYTES or len(chosen) > _MOST_FILES:
                self._left_out[printable(os.path.relpath(whole, self._folder))] = _BULKY
                return []
        return self._add(chosen)

    def _add(self, files: Iterable[Path]) -> list[str]:
        names = {name: file for file in files if (name := self._name(file))}
        for name in sorted(names.keys() - self._packed):
            try:
                if names[name].is_file():
                    self._archive.writestr(FILES + name, names[name].read_bytes())
                    self._packed.add(name)
                else:
                    self._left_out[name] = "is missing, or is not a plain file"
            except OSError as error:
                self._left_out[name] = f"cannot be read ({error.strerror})"
        return [name for name in names if name in self._packed]

    def _name(self, file: Path) -> str | None:
        """Its path in the hub, if a restore may write there."""
        name = Path(os.path.relpath(file, self._folder)).as_posix()
        if name.startswith("..") or not Path(os.path.realpath(file)).is_relative_to(self._folder):
            self._left_out[printable(name)] = "lies outside the hub"
        elif name != "." and not is_plain(name):
            self._left_out[printable(name)] = "is hidden, or has a name that not every disk takes"
        else:
            return name
        return None


def is_plain(name: str) -> bool:
    """Whether a path stays in the hub, and clear of .git, .stook and all else that is hidden."""
    parts = name.split("/")
    return all(part[:1] not in ("", ".") and "\\" not in part for part in parts) and (
        printable(name) == name
    )


def _walk(start: Path) -> Iterator[Path]:
    """Yield the files under a path. A link or an unreadable folder is yielded itself."""
    if start.is_symlink() or not start.is_dir() or not os.access(start, os.R_OK | os.X_OK):
        yield start
        return
    with os.scandir(start) as entries:
        for entry in entries:
            if not entry.name.startswith("."):
                yield from _walk(Path(entry))


def _matching(folder: Path, path: str) -> Iterator[Path]:
    """The files that a source with this `path` reads, and possibly more."""
    start, pattern = split_pattern(folder, path)
    wanted = "/".join(pattern).lower().replace("**/", "*") + "*"
    top = folder / start
    return (e for e in _walk(top) if fnmatchcase(e.relative_to(top).as_posix().lower(), wanted))


def _with_includes(root: Path, path: str) -> list[Path]:
    try:
        return [root / each for each in collect(root, [path]).files]
    except InvalidError:  # Rules that are broken are saved all the same.
        return [root / path]


def _texts(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list | tuple):
        for each in value.values() if isinstance(value, dict) else value:
            yield from _texts(each)
