"""Unpacks archives, one file at a time. No name in an archive is ever used as a path."""

import bz2
import gzip
import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from io import BufferedIOBase
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import IO

from stook_harvester.readers import HarvestError
from stook_harvester.readers.context import ReadContext
from stook_harvester.readers.files.kinds import (
    ARCHIVES,
    COMPRESSED,
    File,
    Packing,
    is_wanted,
    packing_of,
    printable,
)
from stook_harvester.readers.files.members import Member, tar_members, zip_members
from stook_records.limits import MIB

EXPANSION_RATIO = 500
FREE_EXPANSION_BYTES = 256 * MIB
EXPANSION_BYTES = 100 * 1024 * MIB
MEMBERS = 2_000_000
LAYERS = 6

_DECOMPRESSORS: dict[Packing, Callable[[Path], BufferedIOBase]] = {
    "gzip": gzip.GzipFile,
    "bzip2": bz2.BZ2File,
    "xz": lzma.LZMAFile,
}
_DAMAGE = (
    EOFError,
    NotImplementedError,
    OSError,
    ValueError,
    lzma.LZMAError,
    tarfile.TarError,
    zipfile.BadZipFile,
    zlib.error,
)


def unpack(file: File, suffixes: Sequence[str], context: ReadContext) -> Iterator[File]:
    """Yield an archive's wanted files, or a plain file itself. Each lasts until the next."""
    return _Unpacker(file.name, suffixes, context).files(file, layer=0)


class _Unpacker:
    """An archive and those inside it, which count towards the same limits."""

    def __init__(self, name: str, suffixes: Sequence[str], context: ReadContext) -> None:
        self._name = name
        self._suffixes = suffixes
        self._context = context
        self._room = self._growth = self._members = 0

    def files(self, file: File, layer: int) -> Iterator[File]:
        named = bool(COMPRESSED.search(file.name)) or file.name.lower().endswith(ARCHIVES)
        packing = None
        try:
            packing = file.path and packing_of(file.path)
            # A workbook that is cut off looks like a broken zip, but is one broken file.
            workbook = packing == "zip" and file.name.lower().endswith((".xlsx", ".xlsm", ".ods"))
            if file.path and packing and not workbook:
                yield from self._open(file.name, file.path, packing, layer + 1)
                return
            if named:
                raise ValueError("it is not a zip, tar, gzip, bzip2 or xz file")
        except _DAMAGE as error:
            if named or packing:
                problem = getattr(error, "strerror", None) or error
                raise HarvestError(
                    f"{file.name} cannot be unpacked: {problem}. Ask for a new copy, or unpack "
                    "it yourself and name the folder in `path`."
                ) from error
        yield file

    def _open(self, name: str, path: Path, packing: Packing, layer: int) -> Iterator[File]:
        size = path.stat().st_size
        if layer == 1:
            self._room = min(max(size * EXPANSION_RATIO, FREE_EXPANSION_BYTES), EXPANSION_BYTES)
        if layer > LAYERS:
            raise self._refusal(f"has archives inside archives, over {LAYERS} deep")
        if packing in _DECOMPRESSORS:
            stream = _DECOMPRESSORS[packing](path)
            yield from self._copy(COMPRESSED.sub("", name), stream, layer, self._grow)
            return
        with (zip_members if packing == "zip" else tar_members)(path) as listing:
            members = sorted(
                filter(self._count_and_filter, listing), key=lambda each: each.name.split("/")
            )
            self._grow(max(0, sum(each.size for each in members) - size))
            for member in members:
                inner = f"{name}/{printable(member.name.removeprefix('./'))}"
                if content := member.open():
                    yield from self._copy(inner, content, layer, lambda _: None)
                else:
                    yield from self.files(File(inner, None), layer)

    def _count_and_filter(self, member: Member) -> bool:
        self._context.check()
        self._members += 1
        if self._members > MEMBERS:
            raise self._refusal(f"holds over {MEMBERS:,} files")
        return is_wanted(member.name, self._suffixes)

    def _copy(
        self,
        name: str,
        stream: IO[bytes] | BufferedIOBase,
        layer: int,
        count: Callable[[int], None],
    ) -> Iterator[File]:
        with stream, NamedTemporaryFile(prefix="stook-") as copy:
            while chunk := stream.read(MIB):
                self._context.check()
                count(len(chunk))
                copy.write(chunk)
            copy.flush()
            yield from self.files(File(name, Path(copy.name)), layer)

    def _grow(self, size: int) -> None:
        self._growth += size
        if self._growth > self._room:
            raise self._refusal(f"expands by over {self._room // MIB:,} MiB")

    def _refusal(self, excess: str) -> HarvestError:
        return HarvestError(
            f"{self._name} {excess}, which is the limit. If you trust it, unpack it yourself "
            "and name the folder in `path`."
        )
