import io

import pytest

from tests.support.hubs import stook


@pytest.fixture(autouse=True)
def outside_a_hub(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def piped(monkeypatch):
    def run(content, *arguments):
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(content)))
        return stook("clean", *arguments, "--json")

    return run


def test_an_unrecognised_value_is_named_and_is_no_failure(tmp_path):
    outcome = stook("clean", "type", "<b>Maps</b>; Text", "two\nlines")
    assert outcome.status == 0
    assert outcome.out == '"<b>Maps</b>; Text": Image, Text\n"two lines": not recognised\n'
    assert list(tmp_path.iterdir()) == []


def test_the_first_and_last_day_cover_all_the_dates():
    lines = stook("clean", "date", "1950; 1920", "1910; 1920-", "banana", "--json").lines
    assert [(line["begin"], line["end"]) for line in lines] == [
        ("1920-01-01", "1950-12-31"),
        ("1910-01-01", None),
        (None, None),
    ]


def test_only_dates_have_an_order():
    outcome = stook("clean", "type", "Map", "--order", "day-first")
    assert (outcome.status, outcome.out) == (2, "")
    assert "only for dates" in outcome.err


def test_each_line_of_a_file_from_windows_keeps_its_place(piped):
    assert piped("\ufeffen\r\n\r\nFrançais".encode(), "language").lines == [
        {"value": "en", "results": ["eng"]},
        {"value": "", "results": []},
        {"value": "Français", "results": ["fra"]},
    ]


def test_more_lines_than_one_request_holds_are_answered_in_order(piped):
    years = [str(year) for year in range(1000, 2001)]
    lines = piped("\n".join(years).encode() + b"\n", "date").lines
    assert [line["results"] for line in lines] == [[year] for year in years]


@pytest.mark.parametrize(
    ("line", "message"),
    [(b"Fran\xe7ais", "Line 2 is not UTF-8"), (b"x" * 10_001, "Line 2 has more than 10,000")],
    ids=["latin-1", "long"],
)
def test_a_faulty_line_is_named_after_the_lines_before_it(piped, line, message):
    outcome = piped(b"en\n" + line + b"\nfr\n", "language")
    assert (outcome.status, outcome.lines) == (2, [{"value": "en", "results": ["eng"]}])
    assert message in outcome.err


def test_a_served_hub_cleans_values(site):
    [line] = site.remote("clean", "rights", "CC0", "--json").lines
    assert line["results"] == ["http://creativecommons.org/publicdomain/zero/1.0/"]
