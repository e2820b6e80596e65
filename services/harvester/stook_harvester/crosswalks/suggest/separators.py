"""Notices what stands between several values in one cell."""

import html
import re
from collections.abc import Sequence

LIST_FIELDS = ("creator", "contributor", "subject", "place", "period", "type", "format", "language")

_SENTENCE = re.compile(r"(?i)\b(is|was|were|are|has|had|it|he|she|they|which|but|however|shows)\b")
_NAME_OR_HEADING = re.compile(r"--|\d{4}|\b[A-Z]\.")
_MOST_WORDS = 12


def separators(field: str, cells: Sequence[str]) -> list[str]:
    """Gives the separators that a field's values show. Prose and names have none."""
    if field not in LIST_FIELDS:
        return []
    values = [html.unescape(each) for each in cells]
    found = ["|"] if any("|" in each for each in values) else []
    found += (each for each in (";", "\n") if _parts_a_list(each, values))
    return found or ([","] if field == "subject" and _commas_part_a_list(values) else [])


def _parts_a_list(separator: str, values: Sequence[str]) -> bool:
    cut = [re.split(f"[|;{separator}]", each) for each in values if separator in each]
    prose = sum(any(map(_is_prose, pieces)) for pieces in cut)
    return 2 * prose < len(cut)


def _is_prose(piece: str) -> bool:
    words = len(piece.split())
    return "--" not in piece and (
        words > _MOST_WORDS or (words > 3 and bool(_SENTENCE.search(piece)))
    )


def _commas_part_a_list(values: Sequence[str]) -> bool:
    """Looks for long lists, or for a word that is first in one cell and later in another.

    Neither holds for "Smith, Jane" or "Memphis, Tennessee".
    """
    cut = [[piece.strip().casefold() for piece in e.split(",")] for e in values if "," in e]
    if not cut or any(map(_is_prose, (piece for pieces in cut for piece in pieces))):
        return False
    if 10 * sum(bool(_NAME_OR_HEADING.search(each)) for each in values if "," in each) > len(cut):
        return False
    moves = {pieces[0] for pieces in cut} & {piece for pieces in cut for piece in pieces[1:]}
    return bool(moves) or 3 * sum(len(pieces) > 2 for pieces in cut) >= len(cut)
