"""Recognises UTF-8, UTF-16 and UTF-32 from the first bytes of a file."""

import codecs
import re

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


_WIDE_STARTS = {
    rb"([^\0]\0\0\0){2}": "utf-32-le",
    rb"(\0\0\0[^\0]){2}": "utf-32-be",
    rb"([^\0]\0){2}": "utf-16-le",
    rb"(\0[^\0]){2}": "utf-16-be",
}


def evident_encoding(start: bytes) -> str | None:
    """Without a mark, UTF-16 shows by the zeros in its ASCII characters."""
    marked = [name for mark, name in _MARKS.items() if start.startswith(mark)]
    wide = [name for pattern, name in _WIDE_STARTS.items() if re.match(pattern, start)]
    return next(iter(marked + wide), None)
