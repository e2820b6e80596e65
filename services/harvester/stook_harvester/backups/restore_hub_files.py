"""Writes a backup's files into the hub's folder. It never deletes a file."""

import os
from pathlib import Path
from zipfile import ZipFile

from pydantic_core import from_json

from stook_client.models.backups import RestoreRequest
from stook_harvester.backups.save_hub_files import FILES, NEEDS, is_plain
from stook_harvester.hub import Hub
from stook_harvester.hub.editor import replace_file
from stook_records.errors import ConflictError, InvalidError
from stook_runtime.backups.handler import some_of

_WITHOUT = "To leave the hub's files as they are, add --no-files."


class HubFileRestorer:
    def __init__(self, hub: Hub, archive: ZipFile, request: RestoreRequest) -> None:
        self._folder = hub.folder.resolve()
        self._archive = archive
        self._request = request

    def check(self) -> None:
        changes = self._changes()
        taken = [name for name, old in changes.items() if old]
        if taken and not self._request.replace:
            raise ConflictError(
                f"The hub and the backup differ in {some_of(taken)}. To overwrite the hub's, add "
                f"--replace. {_WITHOUT}"
            )
        if barred := [name for name in changes if not _is_writable(self._folder / name)]:
            raise InvalidError(
                f"The harvester cannot write {some_of(barred)}. Let its user write to the hub's "
                f"folder. {_WITHOUT}"
            )

    def write(self) -> None:
        # A source appears only once its rules and data are there.
        for name in sorted(self._changes(), key=lambda each: each.startswith("sources/")):
            try:
                with self._archive.open(FILES + name) as content:
                    replace_file(self._folder / name, content)
            except OSError as error:
                raise InvalidError(f"{name} cannot be written: {error.strerror}.") from error

    def _changes(self) -> dict[str, bytes | None]:
        """The files to write, each with its present first byte, or None if it does not exist."""
        changes = {}
        for name in self._wanted():
            real = Path(os.path.realpath(self._folder / name))
            if not (is_plain(name) and real.is_relative_to(self._folder)):
                raise InvalidError(f"{name!r} is hidden or lies outside the hub. {_WITHOUT}")
            new = self._archive.read(FILES + name)
            if (old := _start_of(real, len(new) + 1)) != new:
                changes[name] = old and old[:1]
        return changes

    def _wanted(self) -> list[str]:
        if self._request.whole:
            members = self._archive.namelist()
            return [each.removeprefix(FILES) for each in members if each.startswith(FILES)]
        needs: dict[str, list[str]] = from_json(self._archive.read(NEEDS))
        names = {name for source in self._request.sources for name in needs.get(source, ())}
        # Sources that join a hub take its settings as they are.
        is_new = not _start_of(self._folder / "hub.toml", 1)
        return sorted(names | {"hub.toml"} if is_new else names - {"hub.toml"})


def _start_of(file: Path, size: int) -> bytes | None:
    try:
        with file.open("rb") as stream:
            return stream.read(size)
    except FileNotFoundError:
        return None
    except OSError as error:
        raise InvalidError(f"{file} is in the backup's way: {error.strerror}.") from error


def _is_writable(file: Path) -> bool:
    folder = next(each for each in file.parents if each.exists())
    return os.access(folder, os.W_OK) and (not file.exists() or os.access(file, os.W_OK))
