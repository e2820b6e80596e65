"""Looks up one term in the vocabulary of types, whatever its case, spacing and number."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from stook_cleaners.word_lists import read_lists, words

DCMI_TYPES = (
    "Collection",
    "Dataset",
    "Event",
    "Image",
    "InteractiveResource",
    "MovingImage",
    "PhysicalObject",
    "Service",
    "Software",
    "Sound",
    "StillImage",
    "Text",
)

# The types that a term can mean: none if it is unknown, and several if it is ambiguous.
Meanings = frozenset[str]
UNKNOWN: Meanings = frozenset()

_PLURAL = re.compile(r"(?<=[sxzh])es?$|(?<!s)s$")
_PLURAL_OF_Y = re.compile(r"ies?$")
# "Military service" and "sports event" are subjects, not types.
_NEVER_DESCRIBED = frozenset({"Collection", "Event", "Service"})
_MOST_WORDS = 8


@dataclass(frozen=True)
class Vocabulary:
    """Holds the lists of vocabulary.txt, each entry in the form that `_key` gives."""

    terms: dict[str, Meanings]
    singulars: dict[str, Meanings]
    open_terms: frozenset[str]
    descriptions: frozenset[str]
    qualifiers: frozenset[str]
    warnings: frozenset[str]

    def meanings(self, phrase: Sequence[str]) -> Meanings:
        """Find what a term can mean, with or without words in front that describe it."""
        if len(phrase) > _MOST_WORDS:
            return UNKNOWN
        for start in range(len(phrase)):
            term = phrase[start:]
            if found := self.singulars.get(" ".join(term)) or self.terms.get(_key(term)):
                if start == 0:
                    return found
                allowed = not found & _NEVER_DESCRIBED and self._describes(phrase[:start], term)
                return found if allowed else UNKNOWN
        return UNKNOWN

    def is_term(self, phrase: Sequence[str]) -> bool:
        """Tell whether the vocabulary lists exactly these words."""
        return _key(phrase) in self.terms

    def has_warning(self, phrase: Sequence[str]) -> bool:
        """Tell whether one of the words could change what a term beside it means."""
        return any(word == "?" or _stem(word) in self.warnings for word in phrase)

    def is_qualifier(self, phrase: Sequence[str]) -> bool:
        """Tell whether words after a term leave its type as it is."""
        return _key(phrase) in self.qualifiers or self.is_description(phrase)

    def is_description(self, phrase: Sequence[str]) -> bool:
        """Tell whether the words are all descriptions, such as "hand-colored" or "35 mm"."""
        if len(phrase) > _MOST_WORDS:
            return False
        return not phrase or any(
            _key(phrase[:end]) in self.descriptions and self.is_description(phrase[end:])
            for end in range(1, len(phrase) + 1)
        )

    def _describes(self, front: Sequence[str], term: Sequence[str]) -> bool:
        if self.is_description(front):
            return True
        return _key(term) in self.open_terms and len(front) <= 3 and not self.has_warning(front)


@cache
def vocabulary() -> Vocabulary:
    """Read the vocabulary, once."""
    lists = read_lists(__package__, "vocabulary.txt")
    descriptions, qualifiers, warnings = (
        frozenset(_key(words(entry)) for entry in lists.pop(heading))
        for heading in ("Descriptions", "Qualifiers", "Warnings")
    )
    terms: dict[str, Meanings] = {}
    singulars: dict[str, Meanings] = {}
    open_terms = set()
    for heading, entries in lists.items():
        meanings = frozenset(heading.split(" or "))
        for entry in entries:
            key = _key(words(entry))
            if entry.startswith('"'):
                singulars[entry.strip('"')] = meanings
            elif terms.setdefault(key, meanings) != meanings:
                raise ValueError(f'vocabulary.txt: "{entry}" is under two headings. Remove one.')
            if entry.startswith("*"):
                open_terms.add(key)
    return Vocabulary(terms, singulars, frozenset(open_terms), descriptions, qualifiers, warnings)


def _key(phrase: Sequence[str]) -> str:
    """Spell "Post cards" and "postcard" alike."""
    return "".join(map(_stem, phrase))


def _stem(word: str) -> str:
    return _PLURAL.sub("", _PLURAL_OF_Y.sub("y", word))
