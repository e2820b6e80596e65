"""Reads dates as people write them, and gives EDTF with a first and last day."""

import re
from dataclasses import dataclass
from typing import Literal

__all__ = ["Date", "clean_date", "is_undated"]


@dataclass(frozen=True, slots=True)
class Date:
    """Holds a date in EDTF, with its first and last day. An open or unknown end is None."""

    edtf: str
    begin: str | None
    end: str | None


def clean_date(
    value: str, *, order: Literal["month-first", "day-first"] | None = None
) -> list[Date]:
    """Returns the dates that a value states, or none if any part of it is not recognised."""
    if match := re.fullmatch(
        r"(1[0-9]{3}|20[0-9]{2})(?:[-/](1[0-9]{3}|20[0-9]{2}))?", value.strip()
    ):
        first, last = match[1], match[2] or match[1]
        if first <= last:
            return [
                Date(
                    first if first == last else f"{first}/{last}", f"{first}-01-01", f"{last}-12-31"
                )
            ]
    return []


def is_undated(value: str) -> bool:
    """Tells whether a value only says that there is no date."""
    return value.strip().lower() in {"n.d.", "s.d.", "undated", "no date", "unknown", "0000-00-00"}
