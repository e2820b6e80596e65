"""Guesses a file's code page from its words that are not ASCII."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO, Self

import charset_normalizer

from stook_records.limits import MIB

_SAMPLE_BYTES = 64 * 1024
_WESTERN = ("cp1252", "mac-roman", "cp850")
_OTHERS = [f"cp{page}" for page in (1250, 1251, 1253, 1254, 1255, 1256, 1257, 932, 949, 950)]
_ENOUGH_ODDITIES = 8

# In East Asian code pages, a character's second byte may be any from @ to ~.
_WORD = re.compile(rb"(?<![@-\xff])[@-\x7f]*+[\x80-\xff][@-\xff]*+")
# An accented letter or a quotation mark in UTF-8. In a Western code page these bytes are nonsense.
_TELLTALE = re.compile(
    rb"(?<![\x80-\xff])(?:[\xc2\xc3][\x80-\xbf]|\xe2\x80[\x80-\xbf])++(?![\x80-\xff])"
)
# What Western text lacks: a capital inside a word, a row of accents, or a rare sign.
_ODDITY = re.compile(
    "[a-zß-ÿ][À-ÞŠŒŸ]|[À-ÿ]{3}|[a-z][¡¿\u201a„…][a-z]"
    "|[^\x00-\x7fÀ-ÿŠšŒœ\u2013—\u2018\u2019“”„…•€£§©®™°±·«»¡¿ªº¼½¾\xa0]"
)


def chunks(stream: IO[bytes]) -> Iterator[bytes]:
    stream.seek(0)
    return iter(lambda: stream.read(MIB), b"")


@dataclass(frozen=True, slots=True)
class Sample:
    """A file's first non-ASCII `words`. `telltale` is whether any of the file looks like UTF-8.

    `telltale` is whether any part looks like UTF-8.
    """

    words: bytes
    telltale: bool

    @classmethod
    def of(cls, stream: IO[bytes]) -> Self:
        words, telltale = b"", False
        for chunk in chunks(stream):
            chunk += stream.readline(MIB)  # So that no character is cut in two.
            if not chunk.isascii():
                telltale = telltale or bool(_TELLTALE.search(chunk))
                if len(words) < _SAMPLE_BYTES:
                    words += b" ".join([*_WORD.findall(chunk), b""])
        return cls(words[: words.find(b" ", _SAMPLE_BYTES)], telltale)

    def is_partly_utf8(self, encoding: str | None) -> bool:
        """In other scripts' code pages, some bytes pass for UTF-8 by chance, but never most."""
        text = self.words.decode(errors="surrogateescape")
        stray = len(re.findall("[\udc80-\udcff]", text))
        sound = len(re.findall("[^\x00-\x7f]", text)) - stray
        western = encoding is not None and len("éñ".encode(encoding, "ignore")) == 2
        return sound > stray or (self.telltale and western)

    def guesses(self) -> Iterator[str]:
        """Yield code pages, the likeliest first.

        Statistics fail on a few accents, so they are used only for non-Western scripts.
        """
        odd = {page: len(_ODDITY.findall(self.words.decode(page, "replace"))) for page in _WESTERN}
        if min(odd.values()) >= max(_ENOUGH_ODDITIES, len(self.words.split()) / 5):
            pages = [*_OTHERS, "gb18030", "cp1252"]
            matches = charset_normalizer.from_bytes(self.words, cp_isolation=pages)
            yield from (match.encoding for match in matches)
        yield from sorted(_WESTERN, key=odd.__getitem__)

    def example(self, encoding: str) -> str:
        words = self.words.decode(encoding, "replace").split(maxsplit=3)[:3]
        return ", ".join(word[:30] for word in words)
