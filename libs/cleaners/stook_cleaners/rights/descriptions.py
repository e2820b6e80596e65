"""Finds the sentences with which RightsStatements.org describes its statements."""

import hashlib
from functools import cache

from stook_cleaners.rights.addresses import STATEMENTS
from stook_cleaners.word_lists import read_lists, words

_LONGEST_SENTENCE = 70  # In words.


def fingerprint(sentence: list[str]) -> str:
    """Give the digest by which descriptions.txt knows a sentence, from its `words`."""
    return hashlib.sha256(" ".join(sentence).encode()).hexdigest()[:12]


def take_descriptions(text: str) -> tuple[list[set[str]], str]:
    """Give the statements that each official sentence belongs to, and the text without those."""
    owners = []
    pieces = text.split(". ")
    for number, piece in enumerate(pieces):
        sentence = words(piece)
        # A name may stand in front of the first sentence with no full stop between them.
        for start in range(max(0, len(sentence) - _LONGEST_SENTENCE), len(sentence)):
            if found := _owners().get(fingerprint(sentence[start:])):
                owners.append(found)
                pieces[number] = " ".join(sentence[:start])
                break
    return owners, ". ".join(pieces)


@cache
def _owners() -> dict[str, set[str]]:
    owners: dict[str, set[str]] = {}
    for code, fingerprints in read_lists(__package__, "descriptions.txt").items():
        for digest in fingerprints:
            owners.setdefault(digest, set()).add(f"{STATEMENTS}{code}/1.0/")
    return owners
