"""Writes records as XML: many in one file, or each in a file of its own."""

import hashlib
import io
import re
import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from typing import IO
from xml.sax.saxutils import quoteattr

from stook_index.values import Stored

NamedFile = tuple[str, IO[bytes]]

_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'
_NAME_LENGTH = 80
# Some disks ignore case, and Windows keeps a few names for devices.
_PLAIN = re.compile(r"(?!(con|prn|aux|nul|com\d|lpt\d)$)[a-z0-9][a-z0-9_-]*")


@dataclass(frozen=True, slots=True)
class ExportedRecord:
    source: str
    record: Stored


def write_records(file: IO[bytes], items: Iterable[ExportedRecord]) -> None:
    """The wrappers have no namespace, so that none leaks into a record."""
    file.write(f"{_DECLARATION}<records>\n".encode())
    for item in items:
        record = item.record
        file.write(
            f"<entry id={quoteattr(record.publication.id)} source={quoteattr(item.source)} "
            f"harvested_id={quoteattr(record.harvested_id)}>{record.xml}</entry>\n".encode()
        )
    file.write(b"</records>\n")


def xml_files(items: Iterator[ExportedRecord], chunk: int | None) -> Iterator[NamedFile]:
    """Each file can be read until the next is asked for."""
    for number, first in enumerate(items, start=1):
        if chunk is None:
            name = f"{safe_name(first.source)}/{safe_name(first.record.harvested_id)}.xml"
            yield name, io.BytesIO(f"{_DECLARATION}{first.record.xml}\n".encode())
            continue
        with tempfile.TemporaryFile() as file:
            write_records(file, chain([first], islice(items, chunk - 1)))
            file.seek(0)
            yield f"records-{number:06}.xml", file


def safe_name(text: str) -> str:
    """Make a file name that is valid on any disk, and that no other text gets."""
    if len(text) <= _NAME_LENGTH and _PLAIN.fullmatch(text):
        return text
    likeness = re.sub(r"[^A-Za-z0-9]+", "_", text)[-_NAME_LENGTH:]
    return f"{likeness}~{hashlib.blake2b(text.encode(), digest_size=8).hexdigest()}"
