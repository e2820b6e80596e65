"""Reads tokens as a list of dates and ranges, and writes each as EDTF."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from stook_cleaners.dates.errors import UnrecognisedError
from stook_cleaners.dates.parts import Parts, share
from stook_cleaners.dates.periods import period
from stook_cleaners.dates.ranges import alternatives, closed_range
from stook_cleaners.dates.tokens import Token
from stook_cleaners.dates.words import Kind

_JOINS = (Kind.COMMA, Kind.AND, Kind.OR, Kind.TO)
_PREFIXES = (Kind.BETWEEN, Kind.FROM, Kind.BEFORE, Kind.AFTER)
_MARKS = (Kind.CIRCA, Kind.UNCERTAIN)
_WHOLE = {Kind.NUMERIC, Kind.DECADE, Kind.CENTURY}
_LARGEST = _WHOLE | {Kind.YEAR}
_DASH = Token(Kind.TO, "-")
_QUESTION_MARK = Token(Kind.UNCERTAIN, "?")


@dataclass(slots=True)
class _Item:
    """Holds one member of a list: a date, a range or some alternatives."""

    dates: list[Parts] = field(default_factory=list)
    joins: list[Token] = field(default_factory=list)
    prefix: Kind | None = None
    # "/.." or "/" after the date; "../" or "/" before it.
    open_end: str = ""
    open_start: str = ""


def to_edtf(tokens: list[Token]) -> list[str]:
    """Returns the EDTF of each member of a list. The caller still has to check it."""
    kinds = [token.kind for token in tokens]
    if Kind.BULK in kinds:
        # Bulk dates must be readable, but the inclusive dates already cover them.
        at = kinds.index(Kind.BULK)
        bulk = to_edtf(tokens[at + 1 :])
        return to_edtf(tokens[:at]) if at else bulk
    items = _items(tokens)
    share([date for item in items for date in item.dates])
    return [_write(item) for item in items]


def _items(tokens: list[Token]) -> list[_Item]:
    items: list[_Item] = []
    for join, words in _clauses(tokens):
        if items and join and join.kind is Kind.AND and _awaits_and(items[-1]):
            join = Token(Kind.TO, "and")
        if join is None or join.kind in (Kind.COMMA, Kind.AND):
            if [word.kind for word in words] == [Kind.UNDATED] or (items and not words):
                continue  # 1920, and undated
            items.append(_Item())
        elif not items:
            items.append(_Item(open_start="/", joins=[join]))  # unknown-1920
        else:
            items[-1].joins.append(join)
        _extend(items[-1], words)
    if not items:
        raise UnrecognisedError
    return items


def _awaits_and(item: _Item) -> bool:
    return item.prefix is Kind.BETWEEN and not item.joins


def _clauses(tokens: list[Token]) -> Iterator[tuple[Token | None, list[Token]]]:
    """Yields the tokens of each date, and the word or sign that joins it to the date before."""
    runs: list[tuple[Token | None, list[Token]]] = [(None, [])]
    for token in tokens:
        if token.kind in _JOINS:
            runs.append((token, []))
        else:
            runs[-1][1].append(token)
    join, words = runs[0]
    for index, (next_join, following) in enumerate(runs[1:], 1):
        if next_join and next_join.kind is Kind.COMMA and _is_one_date(words, following):
            # In "1920, May 3, 1921" the day can belong to either year.
            later = runs[index + 1] if index + 1 < len(runs) else (None, [])
            if _is_year(words) and later[0] == next_join and _is_year(later[1]):
                raise UnrecognisedError
            words = words + following
        else:
            yield join, words
            join, words = next_join, following
    yield join, words


def _is_year(words: list[Token]) -> bool:
    return [word.kind for word in words if word.kind not in _MARKS] == [Kind.YEAR]


def _is_one_date(before: list[Token], after: list[Token]) -> bool:
    """Tells whether a comma stands inside a date, as in "May 3, 1920", and not between two."""
    first, second = ({word.kind for word in words} - set(_MARKS) for words in (before, after))
    if Kind.UNDATED in first | second or (first & _LARGEST and second & _LARGEST):
        return False
    return not first & second


def _extend(item: _Item, words: list[Token]) -> None:
    """Adds a date to an item, or notes that this end of its range is open."""
    kinds = [word.kind for word in words]
    is_unknown = kinds == [Kind.UNDATED] or words == [_QUESTION_MARK]
    if not item.joins and (is_unknown or not words):
        item.open_start = "/" if is_unknown else "../"
    elif item.joins and is_unknown:
        item.open_end = "/"
    elif item.joins and (kinds == [Kind.PRESENT] or (not words and item.joins[-1] == _DASH)):
        item.open_end = "/.."
    else:
        item.dates.append(_date(item, words))


def _date(item: _Item, words: list[Token]) -> Parts:
    date = Parts()
    for word in words:
        may_open = not (item.joins or item.prefix)
        if word.kind in _PREFIXES and may_open and not date.values:
            item.prefix = word.kind
        elif word.kind in (Kind.OR_EARLIER, Kind.OR_LATER) and may_open and word is words[-1]:
            item.prefix = Kind.BEFORE if word.kind is Kind.OR_EARLIER else Kind.AFTER
        elif not (word.kind is Kind.UNDATED and word is words[0] and may_open):  # n.d. [1920]
            date.add(word)
    return date


def _write(item: _Item) -> str:
    joins = [join.kind for join in item.joins]
    is_open = bool(item.open_start or item.open_end)
    if not joins and item.dates and item.prefix in (None, Kind.BEFORE, Kind.AFTER):
        only = period(item.dates[0])
        forms = {Kind.BEFORE: f"../{only.finish}", Kind.AFTER: f"{only.start}/.."}
        return forms[item.prefix] if item.prefix else only.alone
    if set(joins) == {Kind.OR} and not is_open and not item.prefix:
        return alternatives(item.dates)
    if joins != [Kind.TO] or not item.dates or item.prefix in (Kind.BEFORE, Kind.AFTER):
        raise UnrecognisedError
    if is_open:
        return _open_range(item)
    first, last = item.dates
    if item.joins[0].value == "/" and Kind.MONTH in first.values and last.is_only(Kind.YEAR):
        raise UnrecognisedError  # February 11, 1731/1732 is one day in two calendars.
    return closed_range(first, last)


def _open_range(item: _Item) -> str:
    if item.joins[0].value in ("/", "a", "al", "au"):
        raise UnrecognisedError  # A1920 is an identifier.
    only = period(item.dates[0])
    return item.open_start + only.finish if item.open_start else only.start + item.open_end
