"""Checks EDTF, and finds its first and last day.

The `edtf` library checks this module in the tests, but is not used here. It takes 10 ms or more
for a value, accepts 1921-02-29, and puts an unknown end ten years after the start.
"""

import re
from dataclasses import dataclass
from datetime import date, timedelta

from stook_cleaners.dates.words import SEASON_MONTHS

# Any other number is more likely a typing mistake, a placeholder or an identifier than a year.
YEARS = range(1000, 2100)

_PLAIN = r"[0-9]{4}(?:-[0-9]{2}){0,2}"
_MASKED = r"[0-9]{2}(?:[0-9]{2}|[0-9]X|XX)(?:-(?:[0-9]{2}|XX)){0,2}"
_CALENDAR_DATE = re.compile(rf"{_PLAIN}[?~%]?|{_MASKED}")
_UNMARKED = re.compile(rf"(?![0-9]{{4}}-2){_MASKED}")
_QUALIFIED_BY_PART = re.compile(
    r"[0-9]{4}[?~%]?-[0-9]{2}[?~%]?-[0-9]{2}|[?~%]?[0-9]{4}-[?~%]?[0-9]{2}-[?~%]?[0-9]{2}"
)
_SEASON = re.compile(r"([0-9]{4})-(2[1-4])")
_MEMBER = rf"{_PLAIN}(?:\.\.{_PLAIN})?"
_MEMBERS = re.compile(rf"(?:\.\.{_PLAIN}|{_MEMBER})(?:,{_MEMBER})*(?:(?<=[0-9])\.\.)?")
_NO_QUALIFIERS = str.maketrans("", "", "?~%")


@dataclass(frozen=True, slots=True)
class Date:
    """Holds a date in EDTF, with its first and last day as YYYY-MM-DD.

    `begin` or `end` is None where that end is open or unknown.
    """

    edtf: str
    begin: str | None
    end: str | None


def read_edtf(text: str) -> Date | None:
    """Returns the date that EDTF states, or None if it is not valid or not plausible."""
    if text[:1] + text[-1:] in ("[]", "{}"):
        return _set(text)
    if "/" in text:
        return _interval(text, *text.split("/", 1))
    if found := _single(text):
        return found
    return _calendar_date(text) if _QUALIFIED_BY_PART.fullmatch(text) else None


def is_season_or_range(text: str) -> bool:
    """Tells whether text is like 1920-21: spring 1920 in EDTF, but 1920 to 1921 to most people."""
    return bool(_SEASON.fullmatch(text)) and text[2:4] < text[5:]


def _single(text: str) -> Date | None:
    if season := _SEASON.fullmatch(text):
        if is_season_or_range(text):
            return None
        first, last = SEASON_MONTHS[int(season[2])]
        return _interval(text, f"{season[1]}-{first:02}", f"{season[1]}-{last:02}")
    return _calendar_date(text) if _CALENDAR_DATE.fullmatch(text) else None


def _calendar_date(text: str) -> Date | None:
    year, month, day = [*text.translate(_NO_QUALIFIERS).split("-"), "XX", "XX"][:3]
    first_year, last_year = int(year.replace("X", "0")), int(year.replace("X", "9"))
    if first_year not in YEARS:
        return None
    first_month, last_month = (1, 12) if month == "XX" else (int(month), int(month))
    try:
        begin = date(first_year, first_month, 1 if day == "XX" else int(day))
        end = date(last_year, last_month, 28 if day == "XX" else int(day))
    except ValueError:
        return None
    if day == "XX":
        in_next_month = end + timedelta(days=4)
        end = in_next_month - timedelta(days=in_next_month.day)
    return Date(text, begin.isoformat(), end.isoformat())


def _interval(text: str, start: str, finish: str) -> Date | None:
    first, last = _single(start), _single(finish)
    # Level 2 allows 192X/193X. Readers of EDTF refuse an X with an open end, a mark or a season.
    if "X" in text and not all(_UNMARKED.fullmatch(end) for end in (start, finish)):
        return None
    if first and last:
        return Date(text, first.begin, last.end) if str(first.begin) <= str(last.end) else None
    if first and finish in ("", ".."):
        return Date(text, first.begin, None)
    if last and start in ("", ".."):
        return Date(text, None, last.end)
    return None


def _set(text: str) -> Date | None:
    """Reads [1920,1925], which is one of those years, and {1920,1925}, which is both."""
    inside = text[1:-1]
    # A single date in brackets, such as [1920], is a date that a cataloguer supplied.
    if not _MEMBERS.fullmatch(inside) or not ("," in inside or ".." in inside):
        return None
    members = []
    for member in inside.split(","):
        start, dots, finish = member.partition("..")
        if _SEASON.search(member) or (start and finish and len(start) != len(finish)):
            return None
        if not (found := _interval(member, start, finish) if dots else _single(member)):
            return None
        members.append(found)
    begins = [member.begin for member in members]
    ends = [member.end for member in members]
    if None in begins and None in ends:
        return None
    return Date(
        text,
        None if None in begins else min(filter(None, begins)),
        None if None in ends else max(filter(None, ends)),
    )
