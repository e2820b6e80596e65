"""Writes the parts of one date as EDTF: a day, month, season, year, decade or century."""

from datetime import date
from typing import NamedTuple

from stook_cleaners.dates import bounds, numeric, words
from stook_cleaners.dates.errors import UnrecognisedError
from stook_cleaners.dates.parts import Parts
from stook_cleaners.dates.words import Kind

_QUALIFIERS = {(False, False): "", (True, False): "~", (False, True): "?", (True, True): "%"}


class Period(NamedTuple):
    """Holds the EDTF of a date where it stands alone, starts an interval, and ends one."""

    alone: str
    start: str
    finish: str


def period(parts: Parts) -> Period:
    """Returns the period that the parts state, with its mark for circa or uncertain."""
    values = dict(parts.values)
    portion = values.pop(Kind.PORTION, "")
    weekday, time = values.pop(Kind.WEEKDAY, ""), values.pop(Kind.TIME, "")
    edtf = _edtf(values)
    if not (found := bounds.read_edtf(edtf)) and Kind.SEASON not in values:
        raise UnrecognisedError
    is_day = found is not None and found.begin == found.end
    if ((weekday or time) and not is_day) or (portion and is_day):
        raise UnrecognisedError
    if weekday and date.fromisoformat(edtf).weekday() != int(weekday):
        raise UnrecognisedError

    approximate = parts.approximate
    start = finish = edtf
    if Kind.SEASON in values:
        start, finish = _season(edtf)
    elif len(edtf) == 4 and edtf.endswith("X"):
        start, finish = _years(edtf, portion)
        approximate = approximate or bool(portion)
    elif found and "X" in edtf:
        start, finish = str(found.begin), str(found.end)

    mark = _QUALIFIERS[approximate, parts.uncertain]
    start, finish = start + mark, finish + mark
    # Level 1 of EDTF has no marks on seasons or on dates with an X, so those become intervals.
    return Period(edtf if found and not mark else interval(start, finish), start, finish)


def interval(start: str, finish: str) -> str:
    """Joins two ends, unless they are the same."""
    return start if start == finish else f"{start}/{finish}"


def _edtf(values: dict[Kind, str]) -> str:
    kinds = set(values)
    year = values.get(Kind.YEAR, "")
    if kinds == {Kind.YEAR}:
        return year
    if kinds == {Kind.NUMERIC}:
        return values[Kind.NUMERIC]
    if kinds - {Kind.NUMBER} == {Kind.YEAR, Kind.MONTH}:
        return numeric.year_first(year, values[Kind.MONTH], values.get(Kind.NUMBER, ""))
    if kinds == {Kind.YEAR, Kind.SEASON} and year.isdigit():
        return f"{year}-{values[Kind.SEASON]}"
    if kinds == {Kind.DECADE}:
        return _decade(values[Kind.DECADE])
    if list(values) == [Kind.NUMBER, Kind.CENTURY] and values[Kind.NUMBER].isdigit():
        return f"{int(values[Kind.NUMBER]) - 1:02}XX"
    raise UnrecognisedError


def _decade(year: str) -> str:
    """Reads the 1800s as a century. Refuses the 1900s and 2000s, which are often decades too."""
    if len(year) != 4 or year in ("1900", "2000"):
        raise UnrecognisedError
    return f"{year[:2]}XX" if year.endswith("00") else f"{year[:3]}X"


def _years(edtf: str, portion: str) -> tuple[str, str]:
    first, last = edtf.replace("X", "0"), edtf.replace("X", "9")
    if not portion:
        return first, last
    portions = words.CENTURY_PORTIONS if edtf.endswith("XX") else words.DECADE_PORTIONS
    start, finish = portions[portion]
    return str(int(first) + start), str(int(first) + finish)


def _season(edtf: str) -> tuple[str, str]:
    year, code = edtf[:4], int(edtf[5:])
    if code == words.WINTER:
        return year, year
    first, last = words.SEASON_MONTHS[code]
    return f"{year}-{first:02}", f"{year}-{last:02}"
