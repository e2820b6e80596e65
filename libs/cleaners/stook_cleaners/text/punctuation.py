"""Trims the punctuation that cataloguing rules and careless joins leave round a value."""

import re
from functools import cache

from stook_cleaners.word_lists import read_lists

_DASHES = "-\u2013\u2014"
_BRACKETS = (("[", "]"), ("(", ")"))
# A full stop or a dash that touches the text belongs to it: ".22 rifle", "-1865".
_LEADING = re.compile(rf"(?:[\s,;:|=]|/(?!\S)|\.(?=\s++[^.])|[{_DASHES}]++(?!\S))*+")
_ADDRESS = re.compile(r"(://|\bwww\.)\S*$")
_ENTITY = re.compile(r"&(amp|lt|gt|quot|apos|#\d+);$")
_OPEN_DATE = re.compile(rf"\d[?\]]?( ?[{_DASHES}]|-{{2,3}}|/|/\.\.)$")
_LAST_WORD = re.compile(r"[\w.'\u2019]*$")
_INITIALS = re.compile(r"(\w{1,4}\.)+[^\W\d]{1,2}|[^\W\d_]")
_WITHOUT_VOWELS = re.compile(r"[B-DF-HJ-NP-TV-XZb-df-hj-np-tv-xz][b-df-hj-np-tv-xz]+")
_SENTENCE_BREAK = re.compile(r" [a-z]{4,}+[.?!] [A-Z]")
_WORDS_IN_PROSE = 12
# How much of a value's end decides what its last mark is.
_TAIL = 200


def trim_punctuation(value: str) -> str:
    """Remove stray separators from both ends of a value, and the full stop that ends a heading.

    Initials, abbreviations, ellipses, open dates, addresses and pairs of brackets stay whole.
    """
    if value[:1].isalnum() and value[-1].isalnum():
        return value
    # Real values need two rounds at most. The limit is for endless punctuation.
    for _ in range(20):
        before = value
        if leading := _LEADING.match(value):
            value = value[leading.end() :]
        value = _trim_lone_brackets(_trim_end(value))
        if value == before:
            break
    return value


def _trim_end(value: str) -> str:
    for _ in range(_TAIL):
        value = value.rstrip()
        if not value or not _ends_in_stray_mark(value):
            break
        value = value[:-1]
    return value


def _ends_in_stray_mark(value: str) -> bool:
    mark, tail = value[-1], value[-_TAIL:]
    if mark in ",:|":
        return True
    if mark == ";":
        return not _ENTITY.search(tail)
    if mark == ".":
        return not _needs_full_stop(tail) and not _is_prose(value)
    if mark in "/=":
        return not _ADDRESS.search(tail) and not _OPEN_DATE.search(tail)
    if mark in _DASHES:
        # One hyphen that touches a word is meant: "pre-", "Rh-".
        return not _OPEN_DATE.search(tail) and not (mark == "-" and tail[-2:-1].isalpha())
    return False


def _needs_full_stop(tail: str) -> bool:
    if tail.endswith(("...", ". . .", "/..")):
        return True
    if tail.endswith("War I."):
        return False
    last = _LAST_WORD.search(tail[-30:-1])
    word = last[0] if last else ""
    if _INITIALS.fullmatch(word) or _WITHOUT_VOWELS.fullmatch(word):
        return True
    word = word.rpartition(".")[2].lstrip("0123456789")
    listed = _abbreviations()
    return word in listed or word.lower() in listed or (word.isupper() and word.title() in listed)


def _is_prose(value: str) -> bool:
    """Tell whether the value is several sentences, of which the last keeps its full stop too."""
    return (
        value[-2:-1] not in " .,;:"
        and "--" not in value
        and value.count(" ") >= _WORDS_IN_PROSE
        and _SENTENCE_BREAK.search(value) is not None
    )


def _trim_lone_brackets(value: str) -> str:
    """Remove half a pair of brackets, as when "[Nashville : Smith]" was cut in two."""
    for opening, closing in _BRACKETS:
        if value.startswith(opening) and closing not in value:
            value = value.lstrip(opening)
        if value.endswith(closing) and opening not in value:
            value = value.rstrip(closing)
    return value


@cache
def _abbreviations() -> frozenset[str]:
    lists = read_lists(__package__, "abbreviations.txt")
    return frozenset(entry.removesuffix(".") for entries in lists.values() for entry in entries)
