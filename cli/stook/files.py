"""Reads and writes the files that commands name. Each error names its file."""

import io
import shutil
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from stook_records.errors import InvalidError


@contextmanager
def reading(path: Path) -> Iterator[IO[bytes]]:
    try:
        with path.open("rb") as file:
            yield file
    except OSError as error:
        raise InvalidError(f"{path} cannot be read: {error.strerror}.") from error


def read_text(path: Path) -> str:
    try:
        with reading(path) as file, io.TextIOWrapper(file, "utf-8-sig") as text:
            return text.read()
    except UnicodeDecodeError as error:
        raise InvalidError(f"{path} is not UTF-8 text. Save it in that encoding.") from error


@contextmanager
def writing(path: Path | None) -> Iterator[IO[bytes]]:
    """Opens a file that appears only when it is complete. Without a path, gives standard output."""
    if path is None:
        sys.stdout.flush()
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    draft = path if path.exists() and not path.is_file() else path.with_name(f".{path.name}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("wb") as file:
            yield file
        draft.replace(path)
    except OSError as error:
        raise InvalidError(f"{path} cannot be written: {error.strerror}.") from error
    finally:
        if draft != path and draft.exists():
            draft.unlink()


@contextmanager
def unpacking(folder: Path) -> Iterator[IO[bytes]]:
    """Opens a file for a tar, and then unpacks it. The folder appears only when it is complete."""
    try:
        if folder.exists() and any(folder.iterdir()):
            raise InvalidError(f"{folder} has files in it already. Name a new or an empty folder.")
        target = folder.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        with (
            tempfile.TemporaryDirectory(prefix=f".{target.name}.", dir=target.parent) as scratch,
            tempfile.TemporaryFile(dir=scratch) as file,
        ):
            yield file
            file.seek(0)
            (draft := Path(scratch, "files")).mkdir()
            with tarfile.open(fileobj=file, mode="r|") as archive:
                while member := archive.next():
                    _extract(archive, member, draft)
                    archive.members.clear()  # type: ignore[attr-defined]  # It would only grow.
            draft.replace(target)
    except OSError as error:
        raise InvalidError(f"{folder} cannot be written: {error.strerror}.") from error


def _extract(archive: tarfile.TarFile, member: tarfile.TarInfo, folder: Path) -> None:
    """Extracts one plain file safely. Python's own filters for that came only with 3.11.4."""
    path = (folder / member.name).resolve()
    is_plain = member.isfile() and path.is_relative_to(folder)
    if not (is_plain and (content := archive.extractfile(member))):
        raise InvalidError(f"The export holds {member.name!r}, which is not a file of its folder.")
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        shutil.copyfileobj(content, file)
