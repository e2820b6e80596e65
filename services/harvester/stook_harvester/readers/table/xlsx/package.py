"""Opens a workbook's zip file, and streams the XML parts in it."""

import posixpath
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

from lxml import etree

from stook_harvester.readers import UnreadableError
from stook_harvester.readers.table.rows import ROW_CHARACTERS, TOO_LONG
from stook_records.limits import MIB
from stook_rules.xml.parsing import SAFE_PARSING, Element

_EXPANSION = 200  # Real workbooks expand some tens of times.
_ALWAYS_ALLOWED = 100 * MIB
_TEXT_PER_BYTE = 10  # Any number of cells may show a text that is stored once.
_ELEMENT_TAGS = 500_000  # Several times as many as a row of the widest sheet has.
_CHUNK = 64 * 1024
_DAMAGE = (
    BadZipFile,
    zlib.error,
    EOFError,
    UnicodeDecodeError,
    NotImplementedError,
    etree.XMLSyntaxError,
)


def damaged(problem: str) -> UnreadableError:
    return UnreadableError(
        f"the workbook is damaged or cut off ({problem}). Get it again, or open and save it."
    )


def local_name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


@dataclass(frozen=True, slots=True)
class Relation:
    kind: str
    part: str


class Package:
    def __init__(self, archive: ZipFile, size: int) -> None:
        self._archive = archive
        self._parts = {each.filename.lower(): each for each in archive.infolist()}
        self._size = size
        allowed = max(_ALWAYS_ALLOWED, _EXPANSION * size)
        self._text_left = _TEXT_PER_BYTE * allowed
        # `zipfile` never gives more of a part than the size that is declared for it.
        if sum(each.file_size for each in archive.infolist()) > allowed:
            raise self._too_large()

    def count_text(self, characters: int) -> None:
        self._text_left -= characters
        if self._text_left < 0:
            raise self._too_large()

    def relations(self, part: str) -> dict[str, Relation]:
        """What a part refers to, by id. The package's own are those of the part ""."""
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        if listing.lower() not in self._parts:
            return {}
        return {
            each.get("Id", ""): Relation(
                posixpath.basename(each.get("Type", "")),
                posixpath.normpath(posixpath.join("/", folder, each.get("Target", "")))[1:],
            )
            for each in self.elements(listing, "Relationships", "Relationship")
        }

    def elements(self, part: str, root: str, *names: str) -> Iterator[Element]:
        """Yield a part's elements with these names, in any namespace. Each lasts until the next."""
        member = self._parts.get(part.lower()) or self._parts.get(unquote(part).lower())
        if not member or member.flag_bits & 1:
            raise damaged(f"{part} is missing or has a password")
        # Workbooks use no other method, and `zipfile` does not bound what the others expand to.
        if member.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
            raise damaged(f"{part} is packed in an unknown way")
        tags = [f"{{*}}{name}" for name in (root, *names)]
        parser = etree.XMLPullParser(("start", "end"), tag=tags, **SAFE_PARSING)
        top = None
        held_bytes = held_tags = 0
        with self._archive.open(member) as stream:
            while chunk := stream.read(_CHUNK):
                parser.feed(chunk)
                held_bytes, held_tags = held_bytes + len(chunk), held_tags + chunk.count(b"<")
                for event, element in parser.read_events():
                    if top is None:
                        top = element
                    elif event == "end" and element is not top:
                        held_bytes = held_tags = 0
                        yield element
                if top is not None and _prune(top, names):
                    held_bytes = held_tags = 0
                if held_bytes > ROW_CHARACTERS or held_tags > _ELEMENT_TAGS:
                    raise UnreadableError(f"a row or a cell {TOO_LONG}.")
        parser.close()

    def _too_large(self) -> UnreadableError:
        return UnreadableError(
            f"it expands to over {_EXPANSION} times its {self._size:,} bytes, which is the limit "
            "for a workbook. If it is a real table, save it as CSV."
        )


def _prune(element: Element, names: tuple[str, ...]) -> bool:
    """Drop all that the parser is done with, and say whether there was any."""
    pruned = False
    while len(element) and local_name(element) not in names:
        pruned |= len(element) > 1
        del element[:-1]
        element = element[-1]
    return pruned


@contextmanager
def open_package(file: Path) -> Iterator[Package]:
    try:
        with ZipFile(file) as archive:
            yield Package(archive, file.stat().st_size)
    except _DAMAGE as error:
        raise damaged(str(error)) from error
