"""Zip and tar files of any number of members. Python's writers would keep a list in memory."""

import os
import pickle
import shutil
import stat
import tarfile
import tempfile
import time
import zipfile
from collections.abc import Iterable, Iterator
from typing import IO, Literal

from stook_indexer.exports.requests import Archive
from stook_indexer.exports.xml_files import NamedFile


def write_archive(file: IO[bytes], kind: Archive, members: Iterable[NamedFile]) -> None:
    if kind == "zip":
        _write_zip(file, members)
    else:
        _write_tar(file, "w|gz" if kind == "tar.gz" else "w|", members)


def _write_tar(file: IO[bytes], mode: Literal["w|", "w|gz"], members: Iterable[NamedFile]) -> None:
    with tarfile.open(fileobj=file, mode=mode) as archive:
        for name, content in members:
            entry = tarfile.TarInfo(name)
            entry.size, entry.mtime = _size(content), int(time.time())
            archive.addfile(entry, content)
            archive.getmembers().clear()


def _write_zip(file: IO[bytes], members: Iterable[NamedFile]) -> None:
    with tempfile.TemporaryFile() as scratch, zipfile.ZipFile(file, "w") as archive:
        archive.filelist = _Directory(scratch)  # type: ignore[assignment]
        for name, content in members:
            entry = zipfile.ZipInfo(name, time.localtime()[:6])
            entry.file_size, entry.compress_type = _size(content), zipfile.ZIP_DEFLATED
            entry.external_attr = (stat.S_IFREG | 0o644) << 16
            with archive.open(entry, "w") as member:
                shutil.copyfileobj(content, member)
            archive.NameToInfo.clear()


def _size(content: IO[bytes]) -> int:
    size = content.seek(0, os.SEEK_END)
    content.seek(0)
    return size


class _Directory:
    """The list that ends a zip file, kept on disk until then."""

    def __init__(self, scratch: IO[bytes]) -> None:
        self._scratch = scratch
        self._length = 0

    def append(self, entry: zipfile.ZipInfo) -> None:
        pickle.dump(entry, self._scratch)
        self._length += 1

    def __len__(self) -> int:
        return self._length

    def __iter__(self) -> Iterator[zipfile.ZipInfo]:
        self._scratch.seek(0)
        return (pickle.load(self._scratch) for _ in range(self._length))
