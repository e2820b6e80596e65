"""Finds a file's encoding. It never replaces a character, or guesses, without a warning."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO

from stook_harvester.readers import UnreadableError
from stook_harvester.readers.encodings.code_pages import Sample, chunks
from stook_rules.unicode_marks import evident_encoding

_OVERRIDE = "set `encoding` in [harvest]"


@dataclass(frozen=True, slots=True)
class Decoding:
    """A codec that decodes a whole file and drops its byte-order mark, with any warning."""

    encoding: str
    warning: str | None = None


def find_encoding(stream: IO[bytes], setting: str | None, declared: str | None = None) -> Decoding:
    """Go by a byte-order mark, then strict UTF-8, the setting, the declaration, and a guess.

    The stream is left at its start. Raises `UnreadableError`.
    """
    try:
        stream.seek(0)
        if evident := evident_encoding(stream.read(4096)):
            if line := _failing_line(stream, evident):
                name = evident.removesuffix("-sig").upper()
                raise UnreadableError(
                    f"it starts as {name}, but line {line} is not {name}. Save the file again."
                )
            return Decoding(evident)
        stated = setting or _codec(declared) or ""
        # These are written in ASCII's bytes, so they would pass for UTF-8.
        if re.match("(?i)iso.?2022", stated) and not _failing_line(stream, stated):
            return Decoding(stated)
        if line := _failing_line(stream, "utf-8"):
            return _as_set(stream, setting) if setting else _legacy(stream, declared, line)
        if declared and _codec(declared) != "utf-8" and not all(map(bytes.isascii, chunks(stream))):
            return Decoding("utf-8", f"It declares {declared}, but is UTF-8 and was read as that.")
        return Decoding("utf-8")
    finally:
        stream.seek(0)


def decode_start(start: bytes) -> str:
    """Decode a file's first bytes roughly: only well enough to tell what kind of file it is."""
    return start.decode(evident_encoding(start) or "utf-8", errors="replace")


def _as_set(stream: IO[bytes], setting: str) -> Decoding:
    if line := _failing_line(stream, setting):
        raise UnreadableError(
            f"line {line} is not {setting}, which `encoding` in [harvest] says that it is."
        )
    if Sample.of(stream).is_partly_utf8(setting):
        warning = f"It was read as {setting}, but parts of it look like UTF-8 and may be garbled."
        return Decoding(setting, warning)
    return Decoding(setting)


def _legacy(stream: IO[bytes], declared: str | None, line: int) -> Decoding:
    sample, stated = Sample.of(stream), _codec(declared)
    fitting = (each for each in _candidates(stated, sample) if not _failing_line(stream, each))
    encoding = next(fitting, None)
    if sample.is_partly_utf8(encoding):
        raise UnreadableError(
            f"it mixes encodings: some of it is UTF-8, but line {line} is not. Correct that line, "
            f"or {_OVERRIDE} to read all of the file in another encoding."
        )
    if not encoding:
        raise UnreadableError(f"line {line} is not UTF-8. Save the file as UTF-8, or {_OVERRIDE}.")
    if encoding == stated:
        return Decoding(encoding)
    claim = (
        f"It declares {declared}, but is not in that encoding" if declared else "It is not UTF-8"
    )
    name = re.sub("^cp(?=125)", "Windows-", encoding)
    return Decoding(
        encoding,
        f'{claim}, and was read as {name}, which gives "{sample.example(encoding)}". '
        f"If that is wrong, {_OVERRIDE}.",
    )


def _candidates(stated: str | None, sample: Sample) -> Iterator[str]:
    if stated:
        yield stated
    yield from sample.guesses()


def _codec(declared: str | None) -> str | None:
    """The codec that an XML declaration names, if the declaration could be written in it."""
    try:
        if not declared or "<?xml".encode(declared) != b"<?xml":
            return None
    except (LookupError, ValueError):
        return None
    # Text that declares Latin-1 usually has the quotation marks of Windows-1252.
    return "cp1252" if (name := codecs.lookup(declared).name) == "iso8859-1" else name


def _failing_line(stream: IO[bytes], encoding: str) -> int | None:
    decoder, line = codecs.getincrementaldecoder(encoding)(), 1
    try:
        for chunk in chunks(stream):
            line += decoder.decode(chunk).count("\n")
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        return line + error.object[: error.start].decode(error.encoding, "replace").count("\n")
    except UnicodeError:
        return line
    return None
