"""Splits a written date into its words, numbers and signs."""

import re
import unicodedata
from functools import cache
from typing import NamedTuple

from stook_cleaners.dates import numeric
from stook_cleaners.dates.errors import UnrecognisedError
from stook_cleaners.dates.words import MONTHS, VOCABULARY, Kind


class Token(NamedTuple):
    """Holds one word, number or sign, and its value: a month's value is its number."""

    kind: Kind
    value: str


_PLAIN_SIGNS = str.maketrans(
    dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2015\u2212\uff0d", "-")
    | dict.fromkeys("\u2018\u2019\u00b4`", "'")
    | dict.fromkeys('(){}"\u201c\u201d', " ")
    # Brackets can stand inside a number, as in [19]20.
    | dict.fromkeys("[]\u00ad\u200b\u200e\u200f\ufeff", "")
)

_MONTH = "(?:{})(?![a-z])".format("|".join(MONTHS.values()).replace(", ", "|"))
_MASKED_YEAR = r"(?:\d{3}[-?_ux]|\d\d(?:--|\?\?|__|uu|xx))"
_YEAR = rf"(?:\d{{4}}|{_MASKED_YEAR})"
_FIELD = r"(?:[0-3][?ux]|\d\d?|\?\??|xx|uu|mm|dd)"
_SUFFIX = r"(?:st|nd|rd|th|d|er|eme|e|[º°])"
_ZONE = r"(?:z|utc|gmt|[ecmp][sd]t|[+-](?:0\d|1[0-4])(?::?(?:00|30|45))?(?![\d:/-]))"
_CLOCK = r"(?:[01]?\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d{1,9})?)?"
_PHRASES = sorted((word for word in VOCABULARY if " " in word), key=len, reverse=True)

# The first pattern that matches wins.
_PATTERNS = {
    "time": rf"(?:(?<=\d)t)?{_CLOCK}(?: ?[ap]\.?m\b)?(?: ?{_ZONE})?",
    "year_first": rf"(?P<y>{_YEAR})(?P<s>[-/_:])(?P<m>{_FIELD})(?P=s)(?P<d>{_FIELD})(?!\d)",
    # Two digits each, because 1998.1.12 is how museums write accession numbers.
    "padded": r"\d{4}(?:\.\d\d\.| \d\d )\d\d(?!\d|\.\d)",
    "compact": r"\d{8}(?:t?(?:[01]\d|2[0-3])[0-5]\d[0-5]\d(?:\.\d)?z?)?(?!\d)",
    "year_last": rf"(?P<a>{_FIELD})(?P<t>[-/.])(?P<b>{_FIELD})(?P=t)(?P<z>{_YEAR})(?!\d)",
    # Not the middle of "4 July 1776-1 March 1789".
    "year_month": rf"\d{{4}}[-/](?:0?\d|1[0-2])(?![\da-z']|-$|\.? ?(?:de )?{_MONTH})",
    "month_year": r"(?:0?[1-9]|1[0-2])[-/]\d{4}(?!\d)",
    "decade": r"(?:\d\d|')?\d0'?s(?![a-z])",
    # In AACR2, c1920 is a copyright date. With a full stop or a space, c is circa.
    "copyright": r"c(?=\d{4}(?!'?s))",
    "unknown_year": r"(?:\?{4}|uuuu|xxxx)",
    "year": rf"(?!9999){_YEAR}(?!\d)",
    # In "May 2?" the day can be the 2nd, or one from the 20th to the 29th.
    "masked_day": r"[1-3]\?",
    "number": rf"\d\d?(?:{_SUFFIX}(?![a-z])|(?!\d))",
    "prefix": rf"(?:early|mid|late|pre|post)-(?=\d|{_MONTH}|[a-z]+th\b)",
    "phrase": "(?:{})(?![a-z])".format("|".join(_PHRASES).replace(" ", "[ .-]{1,2}")),
    "word": r"[a-z]+|9999|--(?=.)|[-/,&?~©℗]",
    "gap": r"[ .]|(?<=[a-z]):",
}

_CORRECTED_YEAR = re.compile(r"\b\d{4},? i\.? ?e\.?,? (?=\d{4}\b)")
_ONE_WORD_AMONG_NUMBERS = re.compile(r"(?:\d{1,4}[-/])?[a-z]{3,9}\.?(?:[-/]\d{1,4}){0,2}")
_MAY_TOUCH_A_NUMBER = (Kind.MONTH, Kind.SEASON, Kind.CIRCA, Kind.TO, Kind.CENTURY)


def normalise(text: str) -> str:
    """Returns text in lower case, with plain dashes and spaces, and no accents or brackets."""
    if not text.isascii():
        letters = unicodedata.normalize("NFD", text)
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(text.lower().translate(_PLAIN_SIGNS).split())


def tokenize(text: str, order: numeric.Order | None) -> list[Token]:
    """Returns the tokens of a text, all of which must be known."""
    if ".." in text:
        raise UnrecognisedError  # Two dots mean an open end in EDTF, so they cannot be skipped.
    text = _CORRECTED_YEAR.sub("", normalise(text)).strip(" .,:")
    if _ONE_WORD_AMONG_NUMBERS.fullmatch(text) and re.search(rf"\b{_MONTH}", text):
        # These hyphens do not make a range: 04-May-1920.
        text = text.replace("-", " ").replace("/", " ")
    tokens: list[Token] = []
    position = 0
    while position < len(text):
        after_month = bool(tokens) and tokens[-1].kind is Kind.MONTH
        if not (match := _scanner(after_month).match(text, position)):
            raise UnrecognisedError
        tokens += _read(match, order)
        position = match.end()
    if text.startswith("-") and (not text.startswith("- ") or tokens[0].kind is not Kind.TO):
        raise UnrecognisedError  # -1776 is also a year before the common era.
    return tokens


@cache
def _scanner(after_month: bool) -> re.Pattern[str]:
    # In "1776 July 4-1789 March 1", 4-1789 is not April 1789.
    names = [name for name in _PATTERNS if not (after_month and name == "month_year")]
    return re.compile("|".join(f"(?P<{name}>{_PATTERNS[name]})" for name in names), re.ASCII)


def _read(match: re.Match[str], order: numeric.Order | None) -> list[Token]:
    text = match[0]
    match match.lastgroup:
        case "gap" | "copyright":
            return []
        case "word" | "phrase" | "prefix":
            return _word(match)
        case "year":
            return [Token(Kind.YEAR, numeric.masked_year(text))]
        case "decade":
            return [Token(Kind.DECADE, text.strip("'s"))]
        case "number":
            return [Token(Kind.NUMBER, re.sub("[^0-9]", "", text))]
        case "masked_day":
            return [Token(Kind.NUMBER, "XX")]
        case "unknown_year":
            return [Token(Kind.UNDATED, text)]
        case "time":
            return [Token(Kind.TIME, text)]
    return [Token(Kind.NUMERIC, _numeric(match, order))]


def _numeric(match: re.Match[str], order: numeric.Order | None) -> str:
    text = match[0]
    match match.lastgroup:
        case "year_first":
            return numeric.year_first(match["y"], match["m"], match["d"])
        case "padded":
            return numeric.year_first(text[:4], text[5:7], text[8:])
        case "compact":
            return numeric.year_first(text[:4], text[4:6], text[6:8])
        case "year_last":
            return numeric.year_last(match["a"], match["b"], match["z"], order)
        case "year_month":
            return numeric.year_and_month(text[:4], text[5:])
    return numeric.year_first(text[-4:], text[:-5])


def _word(match: re.Match[str]) -> list[Token]:
    word = "-" if match[0].startswith("-") else " ".join(re.findall(r"[^ .-]+", match[0]))
    if word not in VOCABULARY:
        raise UnrecognisedError
    token = Token(*VOCABULARY[word])
    text, start, end = match.string, match.start(), match.end()
    touches_number = text[start - 1 : start].isdigit() or text[end : end + 1].isdigit()
    if match[0].isalpha() and touches_number and token.kind not in _MAY_TOUCH_A_NUMBER:
        raise UnrecognisedError  # DE1920 is an identifier.
    return [] if token.kind is Kind.FILLER else [token]
