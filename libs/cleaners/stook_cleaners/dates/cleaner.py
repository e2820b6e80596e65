"""Cleans a whole value, which may be a list of dates, and remembers recent results."""

import re
from datetime import date, timedelta
from functools import lru_cache

from stook_cleaners.dates import words
from stook_cleaners.dates.bounds import Date, is_season_or_range, read_edtf
from stook_cleaners.dates.errors import UnrecognisedError
from stook_cleaners.dates.grammar import to_edtf
from stook_cleaners.dates.numeric import Order
from stook_cleaners.dates.tokens import normalise, tokenize

# CONTENTdm writes out every year of a range, so a value can be long although its pieces are short.
_LONGEST_VALUE = 8000
_LONGEST_PIECE = 200

_SEPARATOR = re.compile(r"[;|]")
_YEARS_IN_A_ROW = re.compile(r"[0-9]{4}(?: [0-9]{4}){2,}")
_PLAIN = re.compile(r"[0-9-]+")
_TIMESTAMP = re.compile(r"([0-9]{4}-[0-9]{2}-[0-9]{2})T(?:[01][0-9]|2[0-3])(?::[0-5][0-9]){2}Z?")
_PUNCTUATION = re.compile(r"[-.,;:/?_ ]+")
_NO_DIGIT_KNOWN = re.compile(r"[0ux ]*(?:t00 00 00z?)?|9999(?: ?99 ?99| 12 31)?|99 99 9999")
_UNDATED = frozenset(f"{words.UNDATED}, {words.PLACEHOLDERS}".split(", "))


def clean_date(value: str, *, order: Order | None = None) -> list[Date]:
    """Returns the dates that a value states, or none if any part of it is not recognised.

    `order` settles dates such as 03/04/1920, which are otherwise not recognised.
    """
    if len(value) > _LONGEST_VALUE:
        return []
    if _YEARS_IN_A_ROW.fullmatch(value):
        value = value.replace(" ", ";")
    pieces = _SEPARATOR.split(value)
    dates: list[Date] = []
    for piece in pieces:
        if len(piece := piece.strip()) > _LONGEST_PIECE:
            return []
        if not (found := _clean_piece(piece, order)) and not is_undated(piece):
            return []
        dates += found
    return dates if len(pieces) == 1 else _join_runs(list(dict.fromkeys(dates)))


def is_undated(value: str) -> bool:
    """Tells whether a value is blank or only says that there is no date, as "n.d." does."""
    if len(value) > _LONGEST_PIECE:
        return False
    text = _PUNCTUATION.sub(" ", normalise(value)).strip()
    return text in _UNDATED or bool(_NO_DIGIT_KNOWN.fullmatch(text))


@lru_cache(maxsize=16384)
def _clean_piece(piece: str, order: Order | None) -> tuple[Date, ...]:
    bare = timestamp[1] if (timestamp := _TIMESTAMP.fullmatch(piece)) else piece
    if not bare.endswith(".."):
        bare = bare.rstrip(" .,:")
    if found := read_edtf(bare):
        return (found,)
    if is_season_or_range(bare):
        return ()
    try:
        dates = [read_edtf(edtf) for edtf in to_edtf(tokenize(piece, order))]
    except UnrecognisedError:
        return ()
    return () if None in dates else tuple(dict.fromkeys(filter(None, dates)))


def _join_runs(dates: list[Date]) -> list[Date]:
    """Turns "1920; 1921; 1922" back into the range that CONTENTdm made it from."""
    runs: list[list[Date]] = []
    for one in dates:
        if runs and _follows(runs[-1][-1], one):
            runs[-1].append(one)
        else:
            runs.append([one])
    return [
        Date(f"{run[0].edtf}/{run[-1].edtf}", run[0].begin, run[-1].end) if run[1:] else run[0]
        for run in runs
    ]


def _follows(earlier: Date, later: Date) -> bool:
    """Tells whether two dates are consecutive years, months or days."""
    if len(earlier.edtf) != len(later.edtf) or not _PLAIN.fullmatch(earlier.edtf + later.edtf):
        return False
    next_day = date.fromisoformat(str(earlier.end)) + timedelta(days=1)
    return next_day.isoformat() == later.begin
