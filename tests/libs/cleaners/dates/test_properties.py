"""Checks what must hold for any text."""

from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stook_cleaners.dates import Date, clean_date, is_undated
from stook_cleaners.dates.words import VOCABULARY
from tests.support.edtf_judge import assert_valid

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=200)

days = st.dates(date(1000, 1, 1), date(2099, 12, 31))
orders = st.sampled_from([None, "month-first", "day-first"])
fragments = st.one_of(
    st.integers(1890, 1930).map(str),
    st.integers(0, 32).map("{:02}".format),
    st.sampled_from(sorted(VOCABULARY)),
    st.sampled_from([*" -/.,;:?~%[]{}()X", "..", "192", "19", "s", "th", "uu", "10:30"]),
)
jumbles = st.builds(str.join, st.sampled_from(["", " "]), st.lists(fragments, max_size=8))

DAY_FORMS = ["%Y-%m-%d", "%Y%m%d", "%B %d, %Y", "%d %b. %Y", "%Y %B %d", "%A, %d %B %Y"]
OTHER_FORMS = ["%Y", "%Y-%m", "%B %Y", "%m/%d/%Y", "Spring %Y", "Winter %Y", "19%y", "%Y-00-%d"]
singles = st.one_of(
    st.builds(format, days, st.sampled_from(DAY_FORMS + OTHER_FORMS)),
    st.sampled_from(
        ["1920s", "late 1800s", "192-", "18--", "19th century", "May 192-", "May", "25"]
    ),
)
qualified = st.builds(str.format, st.sampled_from(["{}", "ca. {}", "{}?", "[{}]"]), singles)
SENTENCES = ["{}", "{}-{}", "{}/{}", "{} or {}", "{}, {}", "{}; {}", "before {}", "{}-", "{}-?"]
written = st.builds(str.format, st.sampled_from(SENTENCES), qualified, qualified)


def check(value, order=None):
    dates = clean_date(value, order=order)
    assert not (is_undated(value) and dates)
    for found in dates:
        assert_valid(found)
        assert clean_date(found.edtf) == [found]


@seeded
@given(st.text(st.characters()) | jumbles, orders)
def test_no_text_makes_it_fail(value, order):
    check(value, order)


@seeded
@given(written, orders)
def test_each_result_is_valid_edtf_that_cleans_to_itself(value, order):
    check(value, order)


@seeded
@given(days, st.sampled_from(DAY_FORMS))
def test_any_day_is_read_back_as_it_was_written(day, form):
    assert clean_date(format(day, form)) == [Date(*[day.isoformat()] * 3)]


@pytest.mark.parametrize("length", [199, 7999, 1_000_000])
@pytest.mark.parametrize(
    "unit",
    ["1", "-", "?", " ", "[", "1920-", "1920,", "1920 ", "1920;", "May ", "ca. ", "bulk ", "0 "],
)
def test_long_repetitive_text_does_not_make_it_fail(unit, length):
    value = unit * (length // len(unit))
    for text in (value, f"{value}!", f"[{value[:-2]}]"):
        check(text)
