"""Tells from a column's name which of DPLA's fields it may be, and whether it is private."""

import re
import tomllib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from enum import IntEnum
from importlib.resources import files

from stook_fields.words import fold

_NAMES = tomllib.loads(files(__package__).joinpath("names.toml").read_text("utf-8"))
_CAPITAL = re.compile(r"(?<=[a-z])(?=[A-Z])")
_SCHEMA = re.compile(r"^(dc|dcterm|dct|edm|dublin core|item type metadata) ")
_NEARNESS = 0.85


class Evidence(IntEnum):
    """Why a column is taken for a field, the strongest reason first."""

    USUAL_NAME = 0
    NEAR_NAME = 1
    PART_OF_NAME = 2
    POSSIBLE_NAME = 3
    VALUES = 4


@dataclass(frozen=True, slots=True, order=True)
class Guess:
    """Of guesses with the same evidence, the one with the lowest `rank` is the best."""

    evidence: Evidence
    rank: int
    field: str


def _phrase(name: str) -> str:
    """Gives the words of a name in lower case, without plurals, numbers or a schema."""
    words = re.findall(r"[^\W\d_]+", fold(_CAPITAL.sub(" ", name)))
    singular = (re.sub(r"(?<=\w\w)ies$", "y", each) for each in words if each != "s")
    return _SCHEMA.sub("", " ".join(re.sub(r"(?<=[^s])s$", "", each) for each in singular))


def _index(table: str) -> list[tuple[str, int, str]]:
    lists = _NAMES[table].items()
    return [(_phrase(e), rank, field) for field, names in lists for rank, e in enumerate(names)]


_USUAL, _POSSIBLE = _index("usual"), _index("possible")
_JOINED = {phrase.replace(" ", ""): (rank, field) for phrase, rank, field in _USUAL}
_PRIVATE = list(map(_phrase, _NAMES["private"]))
_BESIDE_THE_POINT = list(map(_phrase, _NAMES["beside_the_point"]))


def is_private_name(name: str) -> bool:
    phrase = _phrase(name)
    if phrase.replace(" ", "") in _JOINED:
        return False
    # Long words count inside others too, as in "donorname".
    return _has(phrase, _PRIVATE) or any(
        word.startswith(each) for word in phrase.split() for each in _PRIVATE if len(each) > 4
    )


def is_beside_the_point(name: str) -> bool:
    return _has(_phrase(name), _BESIDE_THE_POINT)


def guesses(name: str) -> Iterator[Guess]:
    """Yields the fields that a name may stand for, the likeliest first."""
    phrase = _phrase(name)
    joined = phrase.replace(" ", "")
    possible = [Guess(Evidence.POSSIBLE_NAME, r, f) for each, r, f in _POSSIBLE if each == phrase]
    if joined in _JOINED:
        yield Guess(Evidence.USUAL_NAME, *_JOINED[joined])
    elif not (possible or is_beside_the_point(name)):
        for near in get_close_matches(joined, _JOINED, n=1, cutoff=_NEARNESS):
            yield Guess(Evidence.NEAR_NAME, *_JOINED[near])
        # In "Subject Place" the last word says what it is, and in "Place of Subject" the first.
        head = re.split(" (?:of|in|for) ", phrase)[0]
        parts = [each for each in _USUAL if _has(head, [each[0]])]
        parts.sort(key=lambda each: (-head.rfind(each[0]) - len(each[0]), -len(each[0])))
        yield from (Guess(Evidence.PART_OF_NAME, rank, field) for _, rank, field in parts)
    yield from possible


def _has(phrase: str, parts: Iterable[str]) -> bool:
    return any(f" {each} " in f" {phrase} " for each in parts)
