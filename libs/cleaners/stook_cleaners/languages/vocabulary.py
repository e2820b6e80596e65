"""Chooses the codes and names of ISO 639 that can be trusted to mean a language.

ISO 639-3 has nearly 8,000 languages, and so a code or a name for most short words. "The", "and"
and "Bench" are all there. Its rare codes and its short rare names are therefore left out.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

from stook_cleaners.word_lists import read_lists, words

_SHORTEST_RARE_NAME = 8
_QUALIFIER = re.compile(r" \(.*\)")


@dataclass(frozen=True)
class Vocabulary:
    """Holds the tables that lead to ISO 639-3 codes. Names are in the form of `name_key`."""

    names: dict[str, str]
    codes: dict[str, str]
    marc_codes: dict[str, str]
    all_codes: dict[str, str]
    usual_codes: frozenset[str]
    never: frozenset[str]
    regions: frozenset[str]


def name_key(name: str) -> str:
    """Spell "English, Old" and "old english" alike."""
    return " ".join(sorted(words(name)))


@cache
def vocabulary() -> Vocabulary:
    """Build the tables, once."""
    import iso639  # Slow to load.

    lists = read_lists(__package__, "vocabulary.txt")
    languages = [language for language in iso639.ALL_LANGUAGES if language.status == "A"]
    common: list[tuple[str, str]] = []
    rare: list[tuple[str, str]] = []
    codes = _pairs(lists["Former codes"])
    marc_codes = {code: current for code, current in codes.items() if len(code) == 3}
    for language in languages:
        names = {language.name, *(other.print for other in language.other_names or [])}
        names |= {_QUALIFIER.sub("", name) for name in names}
        if language.part1:
            codes[language.part1] = language.part3
        if language.part2b:
            codes[language.part3] = marc_codes[language.part2b] = language.part3
            common += [(name, language.part3) for name in names]
        else:
            rare += [(name, language.part3) for name in names if len(name) >= _SHORTEST_RARE_NAME]

    listed = {name_key(name): code for name, code in _pairs(lists["Names"]).items()}
    codes |= marc_codes | {code: code for code in listed.values()}
    never = frozenset(map(name_key, lists["Never a language"]))
    known_names = _unambiguous(rare) | _unambiguous(common) | listed
    return Vocabulary(
        names={name: code for name, code in known_names.items() if code and name not in never},
        codes={code: current for code, current in codes.items() if code not in never},
        marc_codes=marc_codes,
        all_codes={language.part3: language.part3 for language in languages} | codes,
        usual_codes=frozenset(lists["Usual codes"]),
        never=never,
        regions=frozenset(map(name_key, lists["Regions"])),
    )


def _pairs(entries: Iterable[str]) -> dict[str, str]:
    """Read entries such as "fas = Farsi / Parsi" into a table from each name to its code."""
    return {
        name.strip(): code.strip()
        for code, _, names in (entry.partition("=") for entry in entries)
        for name in names.split("/")
    }


def _unambiguous(named: Iterable[tuple[str, str]]) -> dict[str, str]:
    """Give each name its code, or an empty code if several languages have that name."""
    codes = defaultdict(set)
    for name, code in named:
        codes[name_key(name)].add(code)
    return {name: found.pop() if len(found) == 1 else "" for name, found in codes.items()}
