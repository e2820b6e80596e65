"""Tells what a column's values are: addresses, dates, types, languages, rights, or private."""

import re
from collections.abc import Callable, Iterable, Sequence

from stook_cleaners.dates import Order, clean_date
from stook_cleaners.languages import clean_language
from stook_cleaners.rights import clean_rights
from stook_cleaners.text import is_placeholder, tidy
from stook_cleaners.types import clean_type

_LOOKED_AT = 200
_ADDRESS = re.compile(r"(?i)https?://[^\s|]+$")
_MANIFEST = re.compile(r"(?i)[/.]manifest(\.json)?/?(\?|$)")
_IMAGE = re.compile(r"(?i)\.(jpe?g|png|gif|webp)(\?|$)|thumb|/datastream/TN\b|/services/img/")
_FILE = re.compile(r"(?i)\.(tiff?|jp2|pdf|mp[34]|wav|mov|zip|docx?|xml|json)(\?|$)")
_API = re.compile(r"/api/(v\d+/)?(items?|media|records?|objects?|core|singleitem)/")
_PRIVATE = re.compile(
    r"(?i)[$£€] ?\d[\d,.]*$|\S+@\S+\.\w+$|\(?\d{3}\)?[ .-]\d{3}[ .-]\d{4}$"
    r"|.{0,40}\b(box|shelf|drawer|cabinet|vault|storage|bin|folder|room|aisle|rack) [A-Z]?-?\d*\b"
)
_FLAG = re.compile(r"(?i)(y|n|yes|no|true|false|x|0|1|\?)$")
_YEAR = re.compile(r"(?<!\d)(1[5-9]|20)\d(\d(?!\d)|[-?xu])")
_IN_NUMBERS = re.compile(r"(?<![\d/.-])(\d{1,2})([/.-])(\d{1,2})\2\d{4}(?!\d)")


def meaningful(values: Sequence[str]) -> list[str]:
    """Gives a spread of the values, without placeholders such as "unknown"."""
    tidied = map(tidy, values[:: len(values) // _LOOKED_AT + 1])
    return [each for each in tidied if each and not is_placeholder(each)]


def share(test: Callable[[str], object], values: Sequence[str]) -> float:
    return sum(bool(test(each)) for each in values) / max(len(values), 1)


def address_kind(value: str) -> str | None:
    """Gives the field that an address fits, or "file" or "api". Any other text gives None."""
    first = re.split(r"\s*[|;]\s*(?=http)|\s+(?=http)", value)[0].replace(" ", "%20")
    if not _ADDRESS.match(first):
        return None
    if clean_rights(first):
        return "rights"
    for kind, pattern in {"manifest": _MANIFEST, "thumbnail": _IMAGE, "file": _FILE}.items():
        if pattern.search(first):
            return kind
    return "api" if _API.search(first) else "link"


def is_date(value: str) -> bool:
    return bool(_YEAR.search(value) and clean_date(value, order="month-first")) or bool(
        _IN_NUMBERS.fullmatch(value)
    )


def field_by_values(values: Sequence[str]) -> str | None:
    """Gives the field whose cleaner recognises nearly all of the values."""
    if share(clean_rights, values) >= 0.5:
        return "rights"
    # Numbers that count up one by one are items' numbers, even if each could be a year.
    numbers = sorted(int(each) for each in values if re.fullmatch("[0-9]{4}", each))
    counts_up = len(numbers) > 2 and numbers == list(range(numbers[0], numbers[0] + len(numbers)))
    if share(is_date, values) >= 0.8 and not counts_up:
        return "date"
    # Short codes prove nothing: PA and TN are states, and languages too.
    if share(lambda each: len(each) > 3 and clean_language(each), values) >= 0.8:
        return "language"
    is_type = share(lambda each: len(each.split()) < 4 and clean_type(each), values) >= 0.8
    return "type" if is_type else None


def look_private(values: Sequence[str]) -> bool:
    """Tells whether most values are prices, email addresses, telephone numbers or shelves."""
    return share(_PRIVATE.match, values) >= 0.5


def are_flags(values: Sequence[str]) -> bool:
    return share(_FLAG.match, values) >= 0.8


def date_orders(values: Iterable[str]) -> tuple[dict[Order, str], str | None]:
    """Gives a date that proves each order, where there is one, and a date that fits both."""
    proofs: dict[Order, str] = {}
    ambiguous = None
    for found in (each for value in values for each in _IN_NUMBERS.finditer(value)):
        first, second = int(found[1]), int(found[3])
        if max(first, second) > 12 and min(first, second) and clean_date(found[0]):
            proofs.setdefault("day-first" if first > 12 else "month-first", found[0])
        elif first != second and 0 < first <= 12 and 0 < second <= 12:
            ambiguous = ambiguous or found[0]
    return proofs, ambiguous
