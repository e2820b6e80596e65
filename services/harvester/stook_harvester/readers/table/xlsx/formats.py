"""Applies number formats (ECMA-376 part 1, 18.8.31), which say how a cell shows its value."""

import operator
import re
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from stook_harvester.readers.table.xlsx.dates import is_date, show_date
from stook_harvester.readers.table.xlsx.digits import show_digits
from stook_harvester.readers.table.xlsx.tokens import literal, tokenize

GENERAL = "General"
# Some formats look different in each country, and the file does not say how. They are ISO 8601.
_ISO_DATE, _ISO_TIME = "yyyy-mm-dd", "hh:mm:ss"
BUILT_IN = {
    1: "0",
    2: "0.00",
    **dict.fromkeys([3, 5, 6], "#,##0"),
    **dict.fromkeys([4, 7, 8], "#,##0.00"),
    9: "0%",
    10: "0.00%",
    11: "0.00E+00",
    12: "# ?/?",
    13: "# ??/??",
    **dict.fromkeys([14, *range(27, 32), 36, *range(50, 59)], _ISO_DATE),
    15: "d-mmm-yy",
    16: "d-mmm",
    17: "mmm-yy",
    18: "h:mm AM/PM",
    19: "h:mm:ss AM/PM",
    20: "h:mm",
    21: "h:mm:ss",
    22: f"{_ISO_DATE} hh:mm",
    **dict.fromkeys(range(32, 36), _ISO_TIME),
    **dict.fromkeys([37, 38, 41, 42], "#,##0;(#,##0)"),
    **dict.fromkeys([39, 40, 43, 44], "#,##0.00;(#,##0.00)"),
    45: "mm:ss",
    46: "[h]:mm:ss",
    47: "mm:ss.0",
    48: "##0.0E+0",
}

_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?\d+(?:\.\d+)?)\]")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "<>": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
# The locales in brackets are the computer's own, or any whose language is not English (09).
_SYSTEM_DATE = re.compile(r"\[\$-(f800|x-sysdate)\]", re.IGNORECASE)
_NOT_ENGLISH = re.compile(r"\[\$-(?![0-9a-f]*09\]|en\b).+\]", re.IGNORECASE)
_IN_WORDS = re.compile("mmm+|ddd+|[eg]+", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class _Section:
    tokens: tuple[str, ...]
    condition: re.Match[str] | None
    is_date: bool

    def takes(self, number: Decimal) -> bool:
        test = self.condition
        return not test or bool(_COMPARISONS[test[1]](number, Decimal(test[2])))


@lru_cache(maxsize=1024)
def _sections(code: str) -> tuple[_Section, ...]:
    sections = []
    for tokens in tokenize(code):
        foreign = any(map(_NOT_ENGLISH.match, tokens)) and any(map(_IN_WORDS.fullmatch, tokens))
        shown = (
            tokenize(_ISO_DATE)[0] if foreign or any(map(_SYSTEM_DATE.match, tokens)) else tokens
        )
        condition = next(filter(None, map(_CONDITION.match, tokens)), None)
        sections.append(_Section(tuple(shown), condition, is_date(shown)))
    return tuple(sections)


def show_text(text: str, code: str) -> str:
    tokens = _sections(code)[-1].tokens
    if not text or tokens.count("@") != 1:
        return text
    return "".join(text if token == "@" else literal(token) for token in tokens)


def show_number(stored: str, code: str, from_1904: bool) -> str:
    """Raises `ValueError` if `stored` is not a number."""
    # Excel keeps 15 digits, and the rest is the noise of binary fractions. Other programs write
    # longer whole numbers, which are ids.
    whole = re.fullmatch(r"-?[0-9]{1,100}", stored)
    number = Decimal(stored if whole else f"{float(stored):.15g}")
    if not number.is_finite():
        raise ValueError(stored)
    sections = [section for section in _sections(code) if "@" not in section.tokens]
    section, signed = _choose(sections, number)
    if section is None:
        return f"{number:f}"
    if section.is_date:
        return show_date(number, section.tokens, from_1904) or f"{number:f}"
    shown = show_digits(number.copy_abs(), section.tokens)
    return f"-{shown}" if signed and number < 0 and re.search("[1-9]", shown) else shown


def _choose(sections: list[_Section], number: Decimal) -> tuple[_Section | None, bool]:
    """The section for a number, and whether it leaves the minus sign to us."""
    if any(section.condition for section in sections):
        return next((section for section in sections if section.takes(number)), None), True
    place = 1 if number < 0 else 2 if number == 0 else 0
    if 0 < place < len(sections):
        return sections[place], False
    return sections[0] if sections else None, True
