"""Lists the members of zip and tar archives, in one form for both."""

import stat
import tarfile
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO

_ENCRYPTED, _UTF8_NAME = 0x1, 0x800


@dataclass(frozen=True, slots=True)
class Member:
    """`open` gives None for a link or a device, and never more than `size` bytes."""

    name: str
    size: int
    open: Callable[[], IO[bytes] | None]


@contextmanager
def zip_members(path: Path) -> Iterator[Iterator[Member]]:
    with zipfile.ZipFile(path) as archive:
        yield (
            Member(_zip_name(each), each.file_size, partial(_open_zipped, archive, each))
            for each in archive.infolist()
        )


@contextmanager
def tar_members(path: Path) -> Iterator[Iterator[Member]]:
    with path.open("rb") as stream, tarfile.open(fileobj=stream, mode="r:") as archive:
        yield _list_tar(archive, stream)


def _zip_name(info: zipfile.ZipInfo) -> str:
    name = info.filename
    if not info.flag_bits & _UTF8_NAME:  # macOS writes UTF-8 without saying so.
        with suppress(UnicodeError):
            name = name.encode("cp437").decode()
    return name.replace("\\", "/")


def _open_zipped(archive: zipfile.ZipFile, info: zipfile.ZipInfo) -> IO[bytes] | None:
    if info.flag_bits & _ENCRYPTED:
        raise zipfile.BadZipFile("it is protected by a password")
    # Python reads two more methods, but with no bound on the memory that one piece takes.
    if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile("it is compressed with another method than the usual, Deflate")
    return None if stat.S_ISLNK(info.external_attr >> 16) else archive.open(info)


def _list_tar(archive: tarfile.TarFile, stream: IO[bytes]) -> Iterator[Member]:
    for each in archive:
        if not each.isdir():
            yield Member(each.name, each.size, partial(_open_tarred, archive, each))
    # tarfile takes a missing or damaged header for the end.
    stream.seek(archive.offset)
    if stream.read(tarfile.BLOCKSIZE) != bytes(tarfile.BLOCKSIZE):
        raise tarfile.ReadError("it is cut off or damaged")


def _open_tarred(archive: tarfile.TarFile, info: tarfile.TarInfo) -> IO[bytes] | None:
    return archive.extractfile(info) if info.isfile() else None
