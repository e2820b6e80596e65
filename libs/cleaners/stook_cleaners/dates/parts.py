"""Collects the parts of one date, and fills in those that it shares with its neighbours."""

from dataclasses import dataclass, field
from itertools import pairwise

from stook_cleaners.dates.errors import UnrecognisedError
from stook_cleaners.dates.tokens import Token
from stook_cleaners.dates.words import Kind

_PARTS = {
    *(Kind.YEAR, Kind.DECADE, Kind.NUMBER, Kind.MONTH, Kind.SEASON),
    *(Kind.WEEKDAY, Kind.TIME, Kind.CENTURY, Kind.PORTION, Kind.NUMERIC),
}


@dataclass(slots=True)
class Parts:
    """Holds the parts of one date, in the order in which they were written."""

    values: dict[Kind, str] = field(default_factory=dict)
    approximate: bool = False
    uncertain: bool = False

    def add(self, token: Token) -> None:
        """Takes one more part or qualifier. A date has only one part of each kind."""
        kind = token.kind
        if token == (Kind.CIRCA, "c") and self.values.keys() - {Kind.PORTION} == {Kind.NUMBER}:
            kind = Kind.CENTURY  # 19th c.
        if kind is Kind.CIRCA:
            self.approximate = True
        elif kind is Kind.UNCERTAIN:
            self.uncertain = True
        elif kind in _PARTS and kind not in self.values:
            self.values[kind] = token.value
        else:
            raise UnrecognisedError

    def is_only(self, *kinds: Kind) -> bool:
        """Tells whether the date has these parts and no others."""
        return self.values.keys() == set(kinds)

    def has_in_order(self, first: Kind, second: Kind) -> bool:
        """Tells whether the date has both parts, and the first was written before the second."""
        return [kind for kind in self.values if kind in (first, second)] == [first, second]


def share(dates: list[Parts]) -> None:
    """Gives each date of a range or list what was written only once, as in "May 3-5, 1920".

    A part passes to the side on which it was written: the May of "May 3" to the dates after it,
    and the May of "5 May" to the dates before it.
    """
    for kind, smaller_kinds in (
        (Kind.MONTH, [Kind.NUMBER]),
        (Kind.YEAR, [Kind.NUMBER, Kind.MONTH, Kind.SEASON]),
        (Kind.CENTURY, [Kind.NUMBER]),
    ):
        from_left = _offers(dates, kind, [(kind, smaller) for smaller in smaller_kinds])
        from_right = _offers(dates[::-1], kind, [(smaller, kind) for smaller in smaller_kinds])
        for date, left, right in zip(dates, from_left, reversed(from_right), strict=True):
            if kind in date.values or not any(part in date.values for part in smaller_kinds):
                continue
            if left and right and left != right:
                raise UnrecognisedError
            if left:
                date.values = {kind: left, **date.values}
            elif right:
                date.values[kind] = right
    for date, following in reversed(list(pairwise(dates))):
        if date.is_only(Kind.PORTION) and Kind.PORTION in following.values:
            date.values = following.values | date.values  # early to mid 1920s


def _offers(dates: list[Parts], kind: Kind, orders: list[tuple[Kind, Kind]]) -> list[str]:
    """Returns for each date the part that the nearest date before it in the list can pass on."""
    offers = []
    offer = ""
    for date in dates:
        offers.append(offer)
        if kind in date.values:
            offer = date.values[kind] if any(date.has_in_order(*pair) for pair in orders) else ""
        elif Kind.NUMERIC in date.values:
            offer = ""
    return offers
