"""Formats a number, by putting its digits into a format's placeholders."""

import re
from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction

from stook_harvester.readers.table.xlsx.tokens import literal

_UNFILLED = {"0": "0", "#": "", "?": ""}  # What each kind of place shows without a digit.
_EXACT = Context(prec=1000, rounding=ROUND_HALF_UP)
_FRACTION = re.compile(r"[0#?]/(?:([1-9][0-9]*)|([0#?]+))")


def show_digits(number: Decimal, tokens: Sequence[str]) -> str:
    """`number` is not negative."""
    if not any(token in _UNFILLED for token in tokens):
        return "".join(f"{number:f}" if t.lower() == "general" else literal(t) for t in tokens)
    # One character for each token, so that what is in quotes is not taken for code.
    shape = "".join(token if len(token) == 1 else " " for token in tokens)
    if fraction := _FRACTION.search(shape):
        return _show_fraction(number, tokens, fraction)
    for place, token in enumerate(tokens):
        if token.lower() in ("e+", "e-"):
            return _show_scientific(number, tokens, shape, place)
    thousands = sum(map(len, re.findall(r"(?<=[0#?.]),+(?![0#?,])", shape)))
    return _show_decimal(number.scaleb(2 * shape.count("%") - 3 * thousands, _EXACT), tokens, shape)


def _places(shape: Sequence[str]) -> int:
    return sum(each in _UNFILLED for each in shape)


def _round(number: Decimal, decimals: int) -> Decimal:
    return number.quantize(Decimal(1).scaleb(-decimals), context=_EXACT)


def _show_decimal(number: Decimal, tokens: Sequence[str], shape: str) -> str:
    before, point, after = shape.partition(".")
    whole, _, decimals = f"{_round(number, _places(after)):f}".partition(".")
    shown = _show_whole(whole.lstrip("0"), tokens[: len(before)], before) + point
    digits = iter(decimals.rstrip("0"))
    for token in tokens[len(before) + 1 :]:
        if token != ",":
            shown += next(digits, _UNFILLED[token]) if token in _UNFILLED else literal(token)
    return shown


def _show_whole(digits: str, tokens: Sequence[str], shape: str) -> str:
    """Fill the places from the right. The first takes all the digits that are left."""
    places = [place for place, token in enumerate(tokens) if token in _UNFILLED]
    shown = ["" if token == "," else literal(token) for token in tokens]
    if not places:
        return "".join(shown) + digits
    grouped = re.search("[0#?],+[0#?]", shape)
    count = 0
    for place in reversed(places):
        cut = -1 if place != places[0] else 0
        digits, taken = digits[:cut], digits[cut:]
        shown[place] = ""
        for digit in reversed(taken or _UNFILLED[tokens[place]]):
            comma = "," if grouped and count and count % 3 == 0 else ""
            shown[place] = digit + comma + shown[place]
            count += 1
    return "".join(shown)


def _show_scientific(number: Decimal, tokens: Sequence[str], shape: str, mark: int) -> str:
    whole, _, decimals = shape[:mark].partition(".")
    step = max(_places(whole), 1)
    power = number.adjusted() // step * step if number else 0
    if _round(number.scaleb(-power), _places(decimals)) >= 10**step:
        power += step
    sign = "-" if power < 0 else tokens[mark][1].strip("-")
    mantissa = _show_decimal(number.scaleb(-power), tokens[:mark], shape[:mark])
    exponent = _show_whole(str(abs(power)), tokens[mark + 1 :], shape[mark + 1 :])
    return mantissa + tokens[mark][0] + sign + exponent


def _show_fraction(number: Decimal, tokens: Sequence[str], found: re.Match[str]) -> str:
    fixed, places = found.groups()
    exact = Fraction(number)
    below = int(fixed) if fixed else exact.limit_denominator(10 ** len(places) - 1).denominator
    above = int(exact * below + Fraction(1, 2))
    lead = found.string[: found.start()].rstrip("0#?")
    whole, above = divmod(above, below) if _places(lead) else (0, above)
    shown = _show_whole(str(whole) if whole or not above else "", tokens[: len(lead)], lead)
    shown = f"{shown}{above}/{below}" if above else shown.rstrip()
    return shown + "".join(map(literal, tokens[found.end() :]))
