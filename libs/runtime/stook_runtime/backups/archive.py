"""Writes and reads a backup: a zip file with a manifest, and a `SERVICE.zip` for each service."""

import hashlib
import zlib
from collections.abc import Iterable, Mapping
from datetime import datetime
from pathlib import Path
from typing import IO, Annotated
from zipfile import BadZipFile, ZipFile

from pydantic import BaseModel, Field

from stook_records.errors import InvalidError
from stook_records.limits import MIB

# Increase this with any change that an earlier version would misread, except a change to the
# database tables.
FORMAT = 1
MANIFEST = "stook-backup.json"
HEADER_BYTES = 30 + len(MANIFEST)

_UNREADABLE = (BadZipFile, EOFError, KeyError, RuntimeError, ValueError, zlib.error)


class _Versions(BaseModel):
    """The fields that a manifest has in every version of the format."""

    format: int
    stook: str


class Manifest(_Versions):
    """`sources` lists each source's runs, and `parts` has the SHA-256 of each service's part."""

    created: datetime
    whole: bool
    sources: dict[str, list[str]]
    parts: dict[Annotated[str, Field(pattern="^[a-z-]+$")], str]
    notes: list[str]


def pack(stream: IO[bytes], manifest: Manifest, parts: Mapping[str, Iterable[bytes]]) -> None:
    with ZipFile(stream, "w") as archive:
        archive.writestr(MANIFEST, manifest.model_dump_json(indent=2))
        for service, pieces in parts.items():
            with archive.open(f"{service}.zip", "w", force_zip64=True) as member:
                if _copy(pieces, member) != manifest.parts[service]:
                    raise InvalidError(f"The {service}'s part came damaged. Back up again.")


def unpack(stream: IO[bytes], name: str, folder: Path) -> Manifest:
    """Check all of an archive, and leave each part in the folder under its service's name."""
    try:
        with ZipFile(stream) as archive:
            made = _Versions.model_validate_json(text := archive.read(MANIFEST))
            if made.format > FORMAT:
                raise InvalidError(f"{name} is from a newer Stook, {made.stook}. Upgrade Stook.")
            manifest = Manifest.model_validate_json(text)
            for service, digest in manifest.parts.items():
                with archive.open(f"{service}.zip") as member, (folder / service).open("wb") as to:
                    if _copy(iter(lambda: member.read(MIB), b""), to) != digest:
                        raise ValueError(f"the checksum of {service}.zip is wrong")
    except _UNREADABLE as error:
        cause = str(error).partition("\n")[0]
        raise InvalidError(
            f"{name} is damaged, or is no backup of Stook's: {cause}. Try another copy of it."
        ) from error
    return manifest


def is_archive(path: Path) -> bool:
    with path.open("rb") as file:
        return is_header(file.read(HEADER_BYTES))


def is_header(start: bytes) -> bool:
    """Whether a file's first `HEADER_BYTES` are a backup's: a zip header naming the manifest."""
    return start.startswith(b"PK") and start.endswith(MANIFEST.encode())


def _copy(pieces: Iterable[bytes], target: IO[bytes]) -> str:
    digest = hashlib.sha256()
    for piece in pieces:
        digest.update(piece)
        target.write(piece)
    return digest.hexdigest()
