"""Reads the cleaners' vocabularies, and spells values so that they can be looked up in them."""

import re
import unicodedata
from importlib.resources import files

# A question mark counts as a word, so that "French?" is never taken for "French".
_WORD = re.compile(r"\d\.\d+|[^\W_]+|\?")
_ACCENT = re.compile("[\u0300-\u036f]")


def read_lists(package: str, name: str) -> dict[str, list[str]]:
    """Read a file of lists, each under a [heading], whose entries end at a comma or a line's end.

    Lines that start with # are comments.
    """
    lists: dict[str, list[str]] = {}
    entries: list[str] = []
    for line in files(package).joinpath(name).read_text("utf-8").splitlines():
        if line.startswith("["):
            entries = lists.setdefault(line.strip("[] "), [])
        elif not line.startswith("#"):
            entries.extend(entry.strip() for entry in line.split(",") if entry.strip())
    return lists


def words(text: str) -> list[str]:
    """Split a short text into words, without capitals, accents or punctuation."""
    if not text.isascii():
        text = _ACCENT.sub("", unicodedata.normalize("NFKD", text))
    return _WORD.findall(text.casefold())
