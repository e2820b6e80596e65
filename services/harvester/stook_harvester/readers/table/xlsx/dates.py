"""Formats dates and times, which a workbook stores as a count of days."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from decimal import ROUND_HALF_UP, Decimal

from stook_harvester.readers.table.xlsx.tokens import literal

_PART = re.compile(r"y+|m+|d+|h+|s+|\[(h+|m+|s+)\]")
_SECONDS = {"h": 3600, "m": 60, "s": 1}
_DAY = 86400
_MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


def is_date(tokens: Sequence[str]) -> bool:
    return any(_PART.fullmatch(token.lower()) for token in tokens)


def _epoch(from_1904: bool) -> datetime:
    return datetime(1904, 1, 1, tzinfo=UTC) if from_1904 else datetime(1899, 12, 30, tzinfo=UTC)


def serial_of(iso: str, from_1904: bool) -> str:
    """The count of days for a date or a time in ISO 8601, as strict workbooks store them."""
    if iso[2:3] == ":":
        iso = f"{_epoch(from_1904).date()}T{iso}"
    moment = datetime.fromisoformat(iso).replace(tzinfo=UTC)
    days = (moment - _epoch(from_1904)) / timedelta(days=1)
    return repr(days - 1 if 2 <= days < 61 and not from_1904 else days)


def show_date(days: Decimal, tokens: Sequence[str], from_1904: bool) -> str | None:
    """None if the calendar has no such day."""
    scale = 10 ** min(tokens.count("0"), 3)
    seconds, fraction = divmod(int((days * _DAY * scale).to_integral_value(ROUND_HALF_UP)), scale)
    # Excel counts a 29 February 1900, which there never was.
    leap = _DAY if 1 <= days < 60 and not from_1904 else 0
    try:
        moment = _epoch(from_1904) + timedelta(seconds=seconds + leap)
    except OverflowError:
        return None
    codes = [token.lower() for token in tokens]
    if 0 <= days < 1 and not from_1904 and any(code[0] in "yd" for code in codes):
        return None  # Day 0, which is what a formula makes of an empty cell.
    decimals = iter(str(scale + fraction)[1:])
    shown = []
    for place, (token, code) in enumerate(zip(tokens, codes, strict=True)):
        if code in ("am/pm", "a/p"):
            shown.append(token.split("/")[moment.hour >= 12])
        elif code == "0":
            shown.append(next(decimals, "0"))
        elif not (part := _PART.fullmatch(code)):
            shown.append(literal(token))
        elif elapsed := part[1]:
            shown.append(str(seconds // _SECONDS[elapsed[0]]).zfill(len(elapsed)))
        else:
            shown.append(_show_part(moment, codes, place))
    return "".join(shown)


def _show_part(moment: datetime, codes: Sequence[str], place: int) -> str:
    letter, length = codes[place][0], len(codes[place])
    if letter == "y":
        return f"{moment.year:04}"[-2 if length <= 2 else 0 :]
    if length > 2 and letter in "md":
        word = _MONTHS[moment.month - 1] if letter == "m" else _WEEKDAYS[moment.weekday()]
        return word[: {"mmm": 3, "ddd": 3, "mmmmm": 1}.get(codes[place])]
    hour = (moment.hour % 12 or 12) if "am/pm" in codes or "a/p" in codes else moment.hour
    minute_or_month = moment.minute if _means_minutes(codes, place) else moment.month
    value = {"d": moment.day, "h": hour, "m": minute_or_month, "s": moment.second}[letter]
    return str(value).zfill(min(length, 2))


def _means_minutes(codes: Sequence[str], place: int) -> bool:
    """An m is the month, unless it follows hours or stands before seconds."""
    before = next(filter(_PART.fullmatch, reversed(codes[:place])), "")
    after = next(filter(_PART.fullmatch, codes[place + 1 :]), "")
    return "h" in before or "s" in after
