"""Turns a value into plain text on one line."""

from functools import lru_cache

from stook_cleaners.text.characters import normalize_characters, repair_encoding
from stook_cleaners.text.markup import decode_entities, remove_tags

_LONGEST_CACHED = 1000
# One repair can uncover the need for another. Real values settle in two or three rounds.
_MOST_ROUNDS = 8


def tidy(value: str) -> str:
    """Remove markup and invisible characters, repair the encoding and collapse white space.

    The result is in Unicode's composed form (NFC), and has no character that XML forbids.
    """
    if value.isascii() and "<" not in value and "&" not in value:
        if value.isprintable() and "  " not in value:
            return value.strip()
        if (collapsed := " ".join(value.split())).isprintable():
            return collapsed
    return _repair_cached(value) if len(value) <= _LONGEST_CACHED else _repair(value)


def _repair(value: str) -> str:
    for _ in range(_MOST_ROUNDS):
        before = value
        # The encoding comes before the characters: its damage includes controls and odd spaces.
        value = normalize_characters(repair_encoding(remove_tags(decode_entities(value))))
        if value == before:
            break
    return value


_repair_cached = lru_cache(maxsize=4096)(_repair)
