"""Repairs doubly encoded text, and removes the characters that nobody can see."""

import re
import unicodedata

# UTF-8 that was read in a one-byte encoding always shows one of these. "Café" does not.
_MAYBE_MISREAD = re.compile(r"[ÂÃâ\x80-\x9f]|[^\x00-\x7f]{2}")
# MARC puts these two controls round an article that sorting skips. They are no encoding error.
_NON_SORTING = re.compile(r"\A\x98([\w' ]{1,12})\x9c")
_INVISIBLE = re.compile(
    r"[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\xad\u200b\u200e\u200f\u202a-\u202e\u2060-\u2069"
    r"\ud800-\udfff\ufeff\ufffe\uffff]"
)
# Joiners are part of the spelling in Persian, in the scripts of India and in emoji.
_STRAY_JOINERS = re.compile(
    r"(?<![\u0600-\u0dff\u200c\u200d\u2600-\u27bf\ufe0f\U0001f000-\U0001faff])[\u200c\u200d]+"
)
# Sorting a run of accents takes time by the square of its length, so endless runs are skipped.
_ENDLESS_MARKS = re.compile(r"([^\w\x00-\u02ff]{100,})")


def repair_encoding(text: str) -> str:
    """Restore text that was decoded wrongly, such as "CafÃ©"."""
    if text.isascii() or not _MAYBE_MISREAD.search(text):
        return text
    import ftfy  # Slow to load, and most sources never need it.

    return ftfy.fix_encoding(_NON_SORTING.sub(r"\1", text))


def normalize_characters(text: str) -> str:
    """Remove control and zero-width characters, compose accents and collapse white space."""
    if not text.isprintable():
        text = _STRAY_JOINERS.sub("", _INVISIBLE.sub("", text))
    if not text.isascii():
        pieces = _ENDLESS_MARKS.split(text)
        pieces[::2] = [unicodedata.normalize("NFC", piece) for piece in pieces[::2]]
        text = "".join(pieces)
    return " ".join(text.split())
