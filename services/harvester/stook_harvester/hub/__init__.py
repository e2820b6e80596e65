"""Reads the hub's folder. Files are read again for each use, so an edit needs no restart."""

import re
from dataclasses import dataclass
from functools import lru_cache
from glob import glob
from pathlib import Path

from stook_harvester.hub.config import HubConfig, SourceConfig
from stook_harvester.hub.setting_types import NAME
from stook_records.errors import InvalidError, NotFoundError
from stook_records.wording import did_you_mean
from stook_rules.toml_file import TomlFile


@dataclass(frozen=True, slots=True)
class Source:
    name: str
    config: SourceConfig
    file: TomlFile

    @property
    def original_name(self) -> str:
        return self.config.original_name or self.name


class Hub:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._last_listed: frozenset[str] = frozenset()

    def config(self) -> HubConfig:
        return _hub_config(self.file())

    def source_names(self) -> list[str]:
        files = glob("*.toml", root_dir=self.folder / "sources")  # noqa: PTH207 - it is faster
        self._last_listed = names = frozenset(file.removesuffix(".toml") for file in files)
        return sorted(names)

    def file(self) -> TomlFile:
        return TomlFile.read(self.folder, "hub.toml")

    def source(self, name: str, hub_file: TomlFile | None = None) -> Source:
        """A caller that reads many sources can give `hub_file`, so that it is read only once."""
        path = f"sources/{name}.toml"
        # Listing the folder for each of its sources would take time by the square of their number.
        is_there = name in self._last_listed and (self.folder / path).exists()
        if not is_there and name not in (names := self.source_names()):
            advice = did_you_mean(name, names) or " Each is a file, sources/NAME.toml."
            # Notepad adds .txt, and Windows then hides it.
            for misnamed in self.folder.glob("sources/*"):
                if misnamed.name.lower() in (f"{name}.toml.txt".lower(), f"{name}.TOML".lower()):
                    advice = f" Rename sources/{misnamed.name} to {name}.toml."
            raise NotFoundError(f'The hub has no source "{name}".{advice}')
        file = TomlFile.read(self.folder, path)
        if not re.fullmatch(NAME, name):
            raise InvalidError(
                f"{file.name}: a source's name has at most 100 letters, digits and _ . - "
                "with no spaces or accents. Rename the file."
            )
        return Source(name, _source_config(file, hub_file or self.file()), file)


# These caches are keyed by a file's text, so they are never stale.
@lru_cache(maxsize=16)
def _hub_config(file: TomlFile) -> HubConfig:
    return file.parse(HubConfig)


@lru_cache(maxsize=4096)
def _source_config(file: TomlFile, hub_file: TomlFile) -> SourceConfig:
    return file.parse(SourceConfig).over(_hub_config(hub_file).defaults)
