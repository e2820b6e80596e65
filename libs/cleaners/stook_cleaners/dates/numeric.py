"""Rewrites dates that are in numbers alone, such as 25/12/1920, as EDTF."""

from typing import Literal

from stook_cleaners.dates.errors import UnrecognisedError

Order = Literal["month-first", "day-first"]

_MASKS = str.maketrans("-?_ux", "XXXXX")


def masked_year(year: str) -> str:
    """Writes the unknown digits of 192-, 192? or 19uu as X."""
    return year.translate(_MASKS)


def year_first(year: str, month: str, day: str = "") -> str:
    """Joins a year, month and day, leaving out what is zero or unknown."""
    year, month, day = masked_year(year), _two_digits(month), _two_digits(day)
    return f"{year}-{month}-{day}" if day != "XX" else f"{year}-{month}".removesuffix("-XX")


def year_last(first: str, second: str, year: str, order: Order | None) -> str:
    """Reads 25/12/1920 in the only possible way, or else in the order that was asked for."""
    first, second = _two_digits(first), _two_digits(second)
    readings = {"month-first": (first, second), "day-first": (second, first)}
    possible = {(month, day) for month, day in readings.values() if month <= "12" or month == day}
    # In 00/05/1920 the 05 is the month, unless the order says that it is the day.
    if len(possible) == 1 and not (order and "XX" in (first, second)):
        return year_first(year, *possible.pop())
    if order is None:
        raise UnrecognisedError
    return year_first(year, *readings[order])


def year_and_month(year: str, month: str) -> str:
    """Reads 1920/05 as May. Refuses 1901/02 and 1899/00, which can also be two years."""
    if month > year[-len(month) :] or (month == "00" and year.endswith("99")) or month == "0":
        raise UnrecognisedError
    return year_first(year, month)


def _two_digits(number: str) -> str:
    return number.zfill(2) if number.isdigit() and int(number) else "XX"
