"""Runs the tables of examples beside this file, which a librarian can read and add to."""

from pathlib import Path

import pytest

from stook_cleaners.dates import Date, clean_date, is_undated
from tests.support.edtf_judge import assert_valid


def lines(name):
    text = Path(__file__).with_name(name).read_text("utf-8")
    return [line for line in text.splitlines() if line and not line.startswith("#")]


def recognised():
    examples = []
    for line in lines("recognised.txt"):
        value, edtf, begin, end = (cell.strip() for cell in line.split("|"))
        if value:
            examples.append(pytest.param(value, dates := [], id=value))
        dates.append(Date(edtf, begin or None, end or None))
    return examples


@pytest.mark.parametrize(("value", "dates"), recognised())
def test_a_date_is_recognised(value, dates):
    assert clean_date(value) == dates
    assert not is_undated(value)
    for date in dates:
        assert_valid(date)
        assert clean_date(date.edtf) == [date]


@pytest.mark.parametrize("value", lines("unrecognised.txt"))
def test_a_doubtful_value_is_not_recognised(value):
    assert clean_date(value) == []


@pytest.mark.parametrize(
    "value",
    [
        *("n.d.", "[N. D.]", "ND", "undated", "Undated.", "s.d.", "no date", "Unknown", "N/A"),
        *("date unknown", "[date of publication not identified]", "sin fecha", "o.J."),
        *("0000-00-00", "00/00/0000", "0000-00-00 00:00:00", "uuuu", "9999", "????", "-", ""),
    ],
)
def test_a_value_says_that_there_is_no_date(value):
    assert is_undated(value)
    assert clean_date(value) == []


@pytest.mark.parametrize("value", ["various", "May 4", "03/04/1920", "unknown artist", "2776"])
def test_an_unrecognised_value_is_not_taken_for_undated(value):
    assert not is_undated(value)


@pytest.mark.parametrize(
    ("value", "month_first", "day_first"),
    [
        ("03/04/1920", "1920-03-04", "1920-04-03"),
        ("ca. 3.4.1920", "1920-03-04~", "1920-04-03~"),
        ("1/2/1920 - 3/4/1920", "1920-01-02/1920-03-04", "1920-02-01/1920-04-03"),
        ("00/05/1920", "1920-XX-05", "1920-05"),
        ("25/12/1920", "1920-12-25", "1920-12-25"),
        ("1920-03-04", "1920-03-04", "1920-03-04"),
    ],
)
def test_the_order_settles_only_what_is_ambiguous(value, month_first, day_first):
    assert [date.edtf for date in clean_date(value, order="month-first")] == [month_first]
    assert [date.edtf for date in clean_date(value, order="day-first")] == [day_first]


def test_the_order_does_not_supply_a_century():
    assert clean_date("03/04/20", order="month-first") == []


def test_odd_spaces_and_dashes_are_read_as_plain_ones():
    assert clean_date("\ufeff May\u00a03\u20135,\n\t1920\u200b ") == clean_date("May 3-5, 1920")


def test_five_centuries_that_contentdm_wrote_out_become_one_interval():
    value = "; ".join(map(str, range(1500, 2000)))
    assert clean_date(value) == [Date("1500/1999", "1500-01-01", "1999-12-31")]


def test_changing_a_result_does_not_change_the_next():
    clean_date("1920").clear()
    assert clean_date("1920")
