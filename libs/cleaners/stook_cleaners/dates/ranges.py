"""Writes two dates as an interval, and several alternatives as a set."""

from stook_cleaners.dates import words
from stook_cleaners.dates.errors import UnrecognisedError
from stook_cleaners.dates.parts import Parts
from stook_cleaners.dates.periods import interval, period
from stook_cleaners.dates.words import Kind


def closed_range(first: Parts, last: Parts) -> str:
    """Returns the interval from one date to another. A circa before both applies to both."""
    _complete_year(first, last)
    _settle_hundreds(first, last)
    last.approximate = last.approximate or first.approximate
    if _is_one_winter(first, last):
        first.values = {Kind.YEAR: first.values[Kind.YEAR], Kind.MONTH: "12"}
        last.values[Kind.MONTH] = "02"
    start, finish = period(first), period(last)
    if last.values.get(Kind.YEAR, "").endswith("XX") and start.start[:2] <= finish.finish[:2]:
        return f"{start.start}/"  # 1897-19?? ends in a year that is not known.
    return interval(start.start, finish.finish)


def alternatives(dates: list[Parts]) -> str:
    """Returns "1873 or 1878" as a set, and "the 1920s or 1930s" as the interval over them."""
    for date in dates[1:]:
        _complete_year(dates[0], date)
    # In "December 12, 1912 or 1913", the day may or may not belong to both years.
    if len({frozenset(date.values) - {Kind.PORTION} for date in dates}) > 1:
        raise UnrecognisedError
    for date in dates:
        date.approximate = date.approximate or dates[0].approximate
        date.uncertain = date.uncertain or dates[0].uncertain
    periods = [period(date) for date in dates]
    if all(one.alone == one.start and one.alone[-1].isdigit() for one in periods):
        return "[{}]".format(",".join(sorted({one.alone for one in periods})))
    return interval(min(one.start for one in periods), max(one.finish for one in periods))


def _complete_year(first: Parts, last: Parts) -> None:
    """Writes out the second year of 1920-25 or 1920s-30s."""
    year = first.values.get(Kind.YEAR) or first.values.get(Kind.DECADE, "")
    if len(year) != 4 or not year.isdigit() or Kind.MONTH in first.values:
        return
    if len(last.values.get(Kind.DECADE, "")) == 2:
        last.values[Kind.DECADE] = year[:2] + last.values[Kind.DECADE]
    elif last.is_only(Kind.NUMBER):
        digits = last.values[Kind.NUMBER]
        if not digits.isdigit() or digits <= year[-len(digits) :]:
            raise UnrecognisedError
        last.values = {Kind.YEAR: year[: -len(digits)] + digits}


def _settle_hundreds(first: Parts, last: Parts) -> None:
    """Reads the 1900s as a decade where the other end of the range is a decade."""
    if not (first.is_only(Kind.DECADE) and last.is_only(Kind.DECADE)):
        return
    decades = [date.values[Kind.DECADE] for date in (first, last)]
    if all(len(decade) == 4 for decade in decades) and not all(d.endswith("00") for d in decades):
        for date in (first, last):
            date.values[Kind.YEAR] = date.values.pop(Kind.DECADE)[:3] + "X"


def _is_one_winter(first: Parts, last: Parts) -> bool:
    """Tells whether the range is like "Winter 1863-1864"."""
    year = first.values.get(Kind.YEAR, "")
    return (
        first.values.get(Kind.SEASON) == str(words.WINTER)
        and year.isdigit()
        and last.values == {Kind.YEAR: str(int(year) + 1)}
    )
