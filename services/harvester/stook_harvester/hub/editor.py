"""Reads and writes the hub's files, so that no edit is lost and no run sees half of one."""

import errno
import hashlib
import io
import os
import re
import secrets
import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from stook_client.models.harvester.hub_files import FileSettings, HubFile, ListedFile
from stook_harvester.hub import Hub
from stook_harvester.hub.config import HubConfig, SourceConfig
from stook_harvester.hub.paths import FILE_BYTES, editable_files, locate
from stook_harvester.hub.setting_types import NAME
from stook_harvester.hub.toml_patch import patched, settings_in
from stook_records.errors import ConflictError, InvalidError, NotFoundError
from stook_records.limits import MIB
from stook_rules.toml_file import TomlFile
from stook_runtime.database import Database

_TOO_LARGE = f"is over {FILE_BYTES // MIB} MiB, which is too large to edit here."
_OTHER_ENCODING = re.compile(r"""<\?xml[^>]*encoding\s*=\s*["'](?!utf-?8)([\w-]+)""", re.IGNORECASE)


class Editor:
    """A change names the `version` that it is based on, or None to create a file."""

    def __init__(self, hub: Hub, database: Database) -> None:
        self._hub = hub
        self._database = database

    def files(self) -> list[ListedFile]:
        return [ListedFile(path, size) for path, size in editable_files(self._hub)]

    def read(self, path: str) -> HubFile:
        data = self._existing(path)
        with suppress(UnicodeDecodeError):
            if b"\0" not in data:
                return HubFile(path, data.decode(), version_of(data))
        raise InvalidError(f"{path} is not UTF-8 text. Save it as UTF-8 to edit it here.")

    def write(self, path: str, text: str, version: str | None) -> HubFile:
        file, data = locate(self._hub.folder, path), _encoded(path, text)
        _check_settings(path, data)
        with self._changing(path, version):
            replace_file(file, io.BytesIO(data))
        return HubFile(path, text, version_of(data))

    def write_together(self, changes: Sequence[tuple[str, str, str | None]]) -> None:
        """Writes each path, text and version in order. If one fails, the earlier are put back."""
        encoded = [(path, _encoded(path, text), version) for path, text, version in changes]
        for path, data, _ in encoded:
            _check_settings(path, data)
        with self._database.lock("hub.files"), ExitStack() as undo:
            olds = [self._expect(path, version) for path, _, version in encoded]
            for (path, data, version), old in zip(encoded, olds, strict=True):
                file = locate(self._hub.folder, path)
                with _explaining(path):
                    replace_file(file, io.BytesIO(data))
                if version is None:
                    undo.callback(file.unlink)
                else:
                    undo.callback(replace_file, file, io.BytesIO(old))
            undo.pop_all()

    def keep_data(self, name: str, content: IO[bytes]) -> str:
        """Store a file to harvest, and give its path. No other file is overwritten."""
        stem, _, ending = re.sub(r"[^\w.-]+", "-", name).strip(".-")[-120:].partition(".")
        digest = hashlib.sha256()
        while data := content.read(MIB):
            digest.update(data)
        path = f"data/{stem or 'upload'}-{digest.hexdigest()[:8]}.{ending or 'xml'}"
        content.seek(0)
        try:
            replace_file(self._hub.folder / path, content)
        except OSError as error:
            raise InvalidError(f"{path} cannot be written: {error.strerror}.") from error
        return path

    def delete(self, path: str, version: str) -> None:
        if path.lower() == "hub.toml":
            raise InvalidError("hub.toml cannot be deleted: it makes the folder a hub.")
        self._existing(path)
        with self._changing(path, version):
            locate(self._hub.folder, path).unlink()

    def settings(self, path: str) -> FileSettings:
        data = self._existing(path)
        return FileSettings(path, settings_in(TomlFile.of(path, data)), version_of(data))

    def patch(self, path: str, changes: Mapping[str, Any], version: str | None) -> FileSettings:
        data = self._expect(path, version)
        text = patched(TomlFile.of(path, data), changes)
        saved = self.write(path, text.replace("\n", "\r\n") if b"\r\n" in data else text, version)
        return FileSettings(path, settings_in(TomlFile(path, text)), saved.version)

    @contextmanager
    def _changing(self, path: str, version: str | None) -> Iterator[None]:
        with self._database.lock("hub.files"):
            self._expect(path, version)
            with _explaining(path):
                yield

    def _expect(self, path: str, version: str | None) -> bytes:
        data = self.content(path)
        if version == (None if data is None else version_of(data)):
            return data or b""
        if version is None:
            raise ConflictError(f"{path} exists already. Open it, or choose another name.")
        raise ConflictError(
            f"{path} has been {'deleted' if data is None else 'changed'} since you opened it, so "
            "nothing was saved. Open it afresh, and make your change again."
        )

    def _existing(self, path: str) -> bytes:
        if (data := self.content(path)) is None:
            raise NotFoundError(f"The hub has no file {path}.")
        return data

    def content(self, path: str) -> bytes | None:
        """Gives a file's bytes, or None if there is no such file."""
        file = locate(self._hub.folder, path)
        try:
            if file.stat().st_size > FILE_BYTES:
                raise InvalidError(f"{path} {_TOO_LARGE}")
            if not file.is_file():
                raise InvalidError(f"{path} is not a file.")
            return file.read_bytes()
        except FileNotFoundError:
            return None
        except OSError as error:
            raise InvalidError(f"{path} cannot be read: {error.strerror}.") from error


@contextmanager
def _explaining(path: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        problem = f"{path} cannot be changed: {error.strerror}."
        if error.errno in (errno.EROFS, errno.EACCES, errno.EPERM):
            problem += (
                " The hub is read-only to the harvester. Let its user write to the hub's "
                "folder, or edit the file where the hub is kept."
            )
        raise InvalidError(problem) from error


def source_path(name: str) -> str:
    if not re.fullmatch(NAME, name):
        raise InvalidError(
            f"{name!r} cannot be a source's name, which has at most 100 letters, digits and _ . - "
            "with no spaces or accents."
        )
    return f"sources/{name}.toml"


def version_of(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _encoded(path: str, text: str) -> bytes:
    if re.search("[\0\ud800-\udfff]", text):
        raise InvalidError(f"{path} would hold a character that no text file can.")
    if (declared := _OTHER_ENCODING.match(text)) and not text.isascii():
        raise InvalidError(
            f'{path} is saved as UTF-8, but its first line says "{declared[1]}". Write UTF-8 there.'
        )
    if len(data := text.encode()) > FILE_BYTES:
        raise InvalidError(f"{path} {_TOO_LARGE}")
    return data


def _check_settings(path: str, data: bytes) -> None:
    """Validate a settings file. Paths match in any case, since some disks ignore case."""
    if path.lower() == "hub.toml":
        TomlFile.of(path, data).parse(HubConfig)
    elif source := re.fullmatch(r"sources/([^/]+)\.toml", path, re.IGNORECASE):
        TomlFile.of(source_path(source[1]), data).parse(SourceConfig)


def replace_file(file: Path, content: IO[bytes]) -> None:
    if file.exists() and not os.access(file, os.W_OK):  # Renaming over it would not notice.
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    file.parent.mkdir(parents=True, exist_ok=True)
    draft = file.with_name(f".{secrets.token_hex(8)}.draft")
    try:
        with draft.open("xb") as stream:
            with suppress(FileNotFoundError):
                shutil.copymode(file, draft)
            shutil.copyfileobj(content, stream)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(file)
    finally:
        with suppress(OSError):
            draft.unlink()
