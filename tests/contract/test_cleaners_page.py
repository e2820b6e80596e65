"""Every example on the manual's page about cleaners gives what the page says."""

import re
import shlex
from pathlib import Path

import pytest

from stook_cleaners.text import is_placeholder, tidy, trim_punctuation
from stook_transformer.cleanings.clean_value import clean_value
from tests.support.hubs import stook

PAGE = (Path(__file__).parents[2] / "docs" / "reference" / "cleaners.md").read_text("utf-8")
CLEANERS = {
    "Dates": lambda value: clean_value("date", value, None).results,
    "Types": lambda value: clean_value("type", value, None).results,
    "Languages": lambda value: clean_value("language", value, None).results,
    "Rights": lambda value: clean_value("rights", value, None).results,
    "Markup and encoding": lambda value: [tidy(value)],
    "Punctuation": lambda value: [trim_punctuation(value)],
    "Placeholders": lambda value: ["placeholder"] if is_placeholder(value) else [],
}


def code(cell):
    return re.findall(r"`([^`]+)`", cell)


def examples(section):
    """Give each value in the section's tables, with its table's heading and its other cells."""
    text = PAGE.partition(f"\n## {section}\n")[2].partition("\n## ")[0]
    for table in re.findall(r"(?:^\|.*\n)+", text, re.MULTILINE):
        headings, _, *rows = (
            [cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines()
        )
        yield from ((headings[0], value, row[1:]) for row in rows for value in code(row[0]))


@pytest.mark.parametrize("section", CLEANERS)
def test_the_tables_show_the_real_results(section):
    stated = {
        value: {"Value": code(cells[0]), "Not recognised": [], "Not changed": [value]}[heading]
        for heading, value, cells in examples(section)
    }
    assert stated
    assert {value: CLEANERS[section](value) for value in stated} == stated


def test_the_dates_have_the_first_and_last_days_shown():
    for heading, value, cells in examples("Dates"):
        if heading == "Value":
            cleaned = clean_value("date", value, None)
            assert [cleaned.begin or "", cleaned.end or ""] == cells[1:]


@pytest.mark.parametrize(("command", "output"), re.findall(r"^\$ stook (.*)\n([^$`]*)", PAGE, re.M))
def test_the_commands_print_what_is_shown(command, output, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert stook(*shlex.split(command)).out == output
