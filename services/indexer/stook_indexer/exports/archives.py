"""Writes zip and tar files of any number of members, in memory that does not grow.

`ZipFile`, `TarFile` and the streaming zip libraries all keep a list of every member in memory.
"""

import gzip
import os
import shutil
import stat
import struct
import tarfile
import tempfile
import time
import zipfile
from collections.abc import Iterable
from itertools import chain, islice
from typing import IO

from stook_client.models.indexer.exports import Archive
from stook_indexer.exports.xml_files import NamedFile

_MEMBERS_AT_ONCE = 100

# The records that end a zip file, from sections 4.3.14 to 4.3.16 of PKWARE's APPNOTE.
_END = struct.Struct("<4s4H2LH")
_ZIP64_END = struct.Struct("<4sQ2H2L4Q")
_ZIP64_LOCATOR = struct.Struct("<4sLQL")
_ZIP64_VERSION = 45
_MAX_16, _MAX_32 = 0xFFFF, 0xFFFFFFFF


def write_archive(file: IO[bytes], kind: Archive, members: Iterable[NamedFile]) -> None:
    """`file` must be open for reading too, and seekable."""
    if kind == "zip":
        _write_zip(file, members)
    elif kind == "tar":
        _write_tar(file, members)
    else:
        with gzip.GzipFile("", "wb", fileobj=file) as compressed:
            _write_tar(compressed, members)


def _write_tar(file: IO[bytes] | gzip.GzipFile, members: Iterable[NamedFile]) -> None:
    for name, content in members:
        entry = tarfile.TarInfo(name)
        entry.size, entry.mtime = _size(content), int(time.time())
        file.write(entry.tobuf())
        shutil.copyfileobj(content, file)
        file.write(bytes(-entry.size % tarfile.BLOCKSIZE))
    file.write(bytes(2 * tarfile.BLOCKSIZE))
    file.write(bytes(-file.tell() % tarfile.RECORDSIZE))


def _write_zip(file: IO[bytes], members: Iterable[NamedFile]) -> None:
    """Write a small archive after another, and join their directories into one at the end."""
    rest, count = iter(members), 0
    with tempfile.TemporaryFile() as directory:
        for first in rest:
            count += _append(file, chain([first], islice(rest, _MEMBERS_AT_ONCE - 1)), directory)
        offset, size = file.tell(), _size(directory)
        shutil.copyfileobj(directory, file)
    if count >= _MAX_16 or max(offset, size) >= _MAX_32:
        length, versions = _ZIP64_END.size - 12, [_ZIP64_VERSION] * 2
        file.write(_ZIP64_END.pack(b"PK\6\6", length, *versions, 0, 0, count, count, size, offset))
        file.write(_ZIP64_LOCATOR.pack(b"PK\6\7", 0, offset + size, 1))
    count = min(count, _MAX_16)
    file.write(
        _END.pack(b"PK\5\6", 0, 0, count, count, min(size, _MAX_32), min(offset, _MAX_32), 0)
    )


def _append(file: IO[bytes], members: Iterable[NamedFile], directory: IO[bytes]) -> int:
    """Add members to `file` and their entries to `directory`, and count them."""
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in members:
            entry = zipfile.ZipInfo(name, time.localtime()[:6])
            entry.file_size, entry.compress_type = _size(content), zipfile.ZIP_DEFLATED
            entry.external_attr = (stat.S_IFREG | 0o644) << 16
            with archive.open(entry, "w") as member:
                shutil.copyfileobj(content, member)
        end_of_members, count = file.tell(), len(archive.infolist())
    file.seek(-_END.size, os.SEEK_END)
    *_, directory_size, _, _ = _END.unpack(file.read())
    file.seek(end_of_members)
    directory.write(file.read(directory_size))
    file.truncate(file.seek(end_of_members))
    return count


def _size(content: IO[bytes]) -> int:
    size = content.seek(0, os.SEEK_END)
    content.seek(0)
    return size
