"""Makes up words, names and headings, of which a few are common and most are rare."""

from collections.abc import Sequence
from random import Random

_COMMON = "the of and in a to at on with from for by street view letter church school county"
_ONSETS = "b c d f g h l m n p r s t v w br ch cl gr pl sh st th tr"
_RHYMES = "a e i o u y an ar ay ea ed el en er es ia il in ing ion is ll on or ou ow us"
_SUBDIVISIONS = ("", "", "", "--History", "--Photographs", "--Pennsylvania", "--Correspondence")


def draw(chance: Random, values: Sequence[str], start: int = 0) -> str:
    """A value by Zipf's law: the nth from `start` comes about 1/n as often as the first."""
    return values[(start + int(len(values) ** chance.random()) - 1) % len(values)]


def phrase(chance: Random, length: int) -> str:
    size, random = len(WORDS), chance.random  # As `draw`, without a call for each word.
    return " ".join([WORDS[int(size ** random()) - 1] for _ in range(length)]).capitalize()


def prose(chance: Random, sentences: int) -> str:
    return " ".join(f"{phrase(chance, chance.randint(6, 22))}." for _ in range(sentences))


def year(chance: Random) -> int:
    return int(chance.triangular(1750, 2020, 1940))


def _words(chance: Random, count: int) -> list[str]:
    syllables = [onset + rhyme for onset in _ONSETS.split() for rhyme in _RHYMES.split()]
    words = dict.fromkeys(_COMMON.split())
    while len(words) < count:
        longest = 2 if len(words) < 2000 else 3  # Common words are short.
        accent = "é" if chance.random() < 0.01 else ""
        words["".join(chance.choices(syllables, k=chance.randint(1, longest))) + accent] = None
    return list(words)


def _proper(chance: Random) -> str:
    return chance.choice(WORDS).capitalize()


_CHANCE = Random(1)
WORDS = _words(_CHANCE, 100_000)
NAMES = [f"{_proper(_CHANCE)}, {_proper(_CHANCE)}, {year(_CHANCE)}-" for _ in range(60_000)]
PLACES = [f"{_proper(_CHANCE)} (Pa.)" for _ in range(3000)]
SUBJECTS = [
    f"{_proper(_CHANCE)} {_CHANCE.choice(WORDS)}{_CHANCE.choice(_SUBDIVISIONS)}"
    for _ in range(60_000)
]
