"""Recognises the values that people and programs write where they have nothing to say."""

from stook_cleaners.word_lists import read_lists

_LISTS = read_lists(__package__, "placeholders.txt")
_FILLER = " \t\r\n\xa0-\u2013\u2014\u2026_?.,;:/\\|*#[](){}<>\"'"
_ANY_CASE = frozenset(entry.strip(_FILLER) for entry in _LISTS["In any case"])
_AS_WRITTEN = frozenset(entry.strip(_FILLER) for entry in _LISTS["Only as written here"])


def is_placeholder(value: str) -> bool:
    """Tell whether the value only says that there is none, as "unknown", "[s.n.]" or "-" does."""
    text = value.strip(_FILLER)
    return not text or (len(text) < 50 and (text in _AS_WRITTEN or text.lower() in _ANY_CASE))
