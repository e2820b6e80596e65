"""Compares the date cleaner with the spec of timetwister, a date parser for archives."""

import re

import pytest

from stook_cleaners.dates import clean_date
from tests.support.checkouts import checkout

NUMERIC = "It can be 4 July or 7 April. timetwister assumes that the month is first."

# Where Stook differs: the first and last years that it gives, and why.
DIFFERENCES = {
    "1789-03-01/1776-07-04": ([], "The range runs backwards. timetwister swaps its ends."),
    "7/4/1776": ([], NUMERIC),
    "07/4/1776": ([], NUMERIC),
    "7/04/1776": ([], NUMERIC),
    "07/04/1776": ([], NUMERIC),
    "1776-11-00": ([("1776", "1776")], "Zeros stand for an unknown day. timetwister refuses it."),
    "1897-19??": ([("1897", None)], "The start is known. timetwister refuses it."),
}

STATEMENT = re.compile(
    r'\w+ = \[(?P<forms>".*")\]'
    r"|Timetwister\.parse\((?:f|[\"'](?P<value>.*)[\"'])\)"
    r"|date\[(?P<index>\d)\]\[:date_(?P<end>start|end)(?:_full)?\]\)"
    r"\.to eq\((?:nil|[\"'](?P<year>\d{4}))"
)


@pytest.fixture(scope="module")
def spec():
    """Reads each value of the spec, and the years expected of it by (position, start or end)."""
    folder = checkout("STOOK_TEST_TIMETWISTER", "alexduryee/timetwister")
    cases, forms, expected = [], [], {}
    for found in STATEMENT.finditer((folder / "spec/dates_spec.rb").read_text("utf-8")):
        if found["forms"]:
            forms = re.findall(r'"([^"]*)"', found["forms"])
        elif found["index"]:
            expected[int(found["index"]), found["end"]] = found["year"]
        else:
            expected = {}
            cases += [
                (value, expected) for value in ([found["value"]] if found["value"] else forms)
            ]
    assert len(cases) > 120
    return cases


def years(value, order=None):
    dates = clean_date(value, order=order)
    return [(date.begin and date.begin[:4], date.end and date.end[:4]) for date in dates]


def agrees(found, expected):
    found = found or [(None, None)]
    # One example checks only that the start equals the end.
    if not expected:
        return found[0][0] is not None and found[0][0] == found[0][1]
    return len(found) == max(index for index, _ in expected) + 1 and all(
        found[index][end == "end"] == year for (index, end), year in expected.items()
    )


def test_the_years_are_the_same_except_where_explained(spec):
    different = {value: years(value) for value, wanted in spec if not agrees(years(value), wanted)}
    assert different == {value: found for value, (found, _) in DIFFERENCES.items()}


def test_numeric_dates_are_the_same_once_the_order_is_given(spec):
    for value, expected in spec:
        if DIFFERENCES.get(value) == ([], NUMERIC):
            assert agrees(years(value, "month-first"), expected)
