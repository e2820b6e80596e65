"""Which encoding a file is in. Nothing is ever replaced or guessed in silence."""

import codecs
from dataclasses import dataclass
from typing import IO

from stook_harvester.readers import UnreadableError

_CHUNK = 1024 * 1024
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


@dataclass(frozen=True, slots=True)
class Decoding:
    """A codec that decodes all of a file, without its byte-order mark, and what to say of it."""

    encoding: str
    warning: str | None = None


def find_encoding(stream: IO[bytes], setting: str | None, declared: str | None = None) -> Decoding:
    """Go by a byte-order mark, then strict UTF-8, the setting, the declaration, and a guess.

    The stream is left at its start. Raises `UnreadableError`.
    """
    start = stream.read(4)
    marked = [name for mark, name in _MARKS.items() if start.startswith(mark)]
    for encoding in marked[:1] or filter(None, ["utf-8", setting or declared]):
        if _decodes(stream, encoding):
            return Decoding(encoding)
    if not marked and not setting and _decodes(stream, "cp1252"):
        return Decoding("cp1252", "It is not UTF-8, and was read as Windows-1252.")
    raise UnreadableError("its encoding is unknown. Set `encoding` in [harvest].")


def _decodes(stream: IO[bytes], encoding: str) -> bool:
    stream.seek(0)
    try:
        for _ in codecs.iterdecode(iter(lambda: stream.read(_CHUNK), b""), encoding):
            pass
    except (UnicodeError, LookupError):
        return False
    finally:
        stream.seek(0)
    return True
