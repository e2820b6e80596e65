"""Tells what kind a file is, by its name or by its content."""

import re
import zipfile
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from stook_harvester.readers.encodings import decode_start

Packing = Literal["zip", "tar", "gzip", "bzip2", "xz"]

COMPRESSED = re.compile(r"\.(gz|bz2|xz)$", re.IGNORECASE)
# Formats that Stook cannot open are listed too, so that they are refused and not skipped.
ARCHIVES = (".zip", ".tar", ".tgz", ".tbz2", ".txz", ".7z", ".rar", ".zst")

_SIGNATURES: dict[Packing, bytes] = {
    "zip": rb"PK(\x03\x04|\x05\x06)",
    "gzip": rb"\x1f\x8b",
    "bzip2": rb"BZh[1-9]1AY&SY",
    "xz": rb"\xfd7zXZ\0",
    "tar": rb"(?s).{257}ustar(\0|  \0)",
}
_HIDDEN = re.compile(r"(?i)(^|/)(\.(?!\.?/)|~\$|(__MACOSX|\$RECYCLE\.BIN|Thumbs\.db)(/|$))")
_WEB_PAGE = re.compile(
    r"(?is)(?>\s|<\?.*?\?>|<!--.*?-->)*+"
    r"<(!doctype\s+html|html|head|body|meta|title|script|form|div|h1|p|br)[\s/>]"
)


@dataclass(frozen=True, slots=True)
class File:
    """`name` is for messages only. `path` is None for a link or a device."""

    name: str
    path: Path | None


def is_hidden(name: str) -> bool:
    return bool(_HIDDEN.search(name))


def is_wanted(name: str, suffixes: Sequence[str]) -> bool:
    """Whether a file in a folder or an archive may hold records."""
    plain = COMPRESSED.sub("", name).lower()
    return plain.endswith((*suffixes, *ARCHIVES)) and not is_hidden(name)


def printable(name: str) -> str:
    """A name with escapes for control characters, and for bytes that are not UTF-8."""
    text = name.encode(errors="surrogateescape").decode(errors="backslashreplace")
    return re.sub("[\x00-\x1f\ufffe\uffff]", lambda each: ascii(each[0])[1:-1], text)


def packing_of(path: Path) -> Packing | None:
    start = _start(path)
    packing = next((kind for kind, mark in _SIGNATURES.items() if re.match(mark, start)), None)
    return None if packing == "zip" and _is_office_file(path) else packing


def is_web_page(path: Path) -> bool:
    return bool(_WEB_PAGE.match(decode_start(_start(path))))


def suffix_by_content(path: Path) -> str:
    start = _start(path)
    if start.startswith(b"PK\x03\x04"):
        return ".xlsx"
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        return ".xls"
    return {"<": ".xml", "{": ".jsonl"}.get(decode_start(start).lstrip()[:1], ".csv")


def _start(path: Path) -> bytes:
    with path.open("rb") as stream:
        return stream.read(16 * 1024)


def _is_office_file(path: Path) -> bool:
    with (
        suppress(zipfile.BadZipFile, ValueError, NotImplementedError),
        zipfile.ZipFile(path) as zip_,
    ):
        names = set(zip_.namelist())
        return "[Content_Types].xml" in names or {"mimetype", "content.xml"} <= names
    return False
