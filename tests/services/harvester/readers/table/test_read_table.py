"""What holds for every kind of table."""

import csv
import re
import tracemalloc

import pytest
from pydantic import ValidationError

from stook_harvester.hub.harvest_config import TableHarvest
from stook_harvester.readers import Found, UnreadableError
from stook_records.limits import MIB
from tests.support.tables import RECORDS, ROWS, delimited, rewritten, workbook

pytestmark = pytest.mark.one_back_end


ALIKE = {
    "clean": delimited(ROWS),
    "semicolons": delimited(ROWS, ";"),
    "tabs": delimited(ROWS, "\t"),
    "pipes": delimited(ROWS, "|"),
    "sep line": "sep=~\n" + delimited(ROWS, "~"),
    "all quoted": delimited(ROWS, quoting=csv.QUOTE_ALL),
    "windows": delimited(ROWS).replace("\n", "\r\n").encode("utf-8-sig") + b"\x1a",
    "old mac": delimited(ROWS).replace("\n", "\r"),
    "utf-16": delimited(ROWS, "\t").encode("utf-16"),
    "blank rows": delimited([[], ["", " "], ROWS[0], [], ROWS[1], ["", "", ""], *ROWS[2:], []]),
    "blank columns": delimited([["", row[0], "", *row[1:], ""] for row in ROWS]),
    "stray spaces": delimited([[" Item\u00a0 No", "Title\u200b ", " Subjects "], *ROWS[1:]]),
    "workbook": workbook(Items=ROWS),
    "inline strings": workbook(Items=ROWS, options={"constant_memory": True}),
    "blank cells": workbook(Empty=[], Items=[[], *(["", *row] for row in ROWS)]),
    "json lines": (
        '{"Item No": "007", "Title": "Caf\\u00e9, \\"Le Nord\\"", "Subjects": "Food; Paris"}\r\n\n'
        '{"Item No": 8, "Title": "Two\\r\\nlines", "Subjects": null}\n'
        '{"Item No": 9, "Title": " Mill", "Subjects": ["Wool; Work"]}'
    ),
}
WARNED = {
    "title": (delimited([["Our things"], *ROWS]), "Row 2 was taken as the header"),
    "padded title": (delimited([["Things", "", ""], ["2024", "", ""], *ROWS]), "Row 3 was taken"),
    "title with a comma": ("Things, 2024\n" + delimited(ROWS, ";"), "Row 2 was taken"),
    "title set apart": (delimited([["Item No", "all"], [], *ROWS]), "Row 3 was taken"),
    "title in a sheet": (workbook(Items=[["Things"], [], *ROWS]), "Row 3 was taken"),
    "sheet of notes": (workbook(Notes=[["Read me"], ["Ours"]], Items=ROWS), 'and not "Notes"'),
    "header again": (delimited([*ROWS[:2], ROWS[0], *ROWS[2:]]), "repeat the header"),
    "short row": (delimited([*ROWS[:2], ROWS[2][:2], ROWS[3]]), "(1, from row 3)"),
    "code page": (delimited(ROWS).encode("cp1252"), "1252"),
}
REFUSED = {
    "two delimiters": ("a,b;c\n1,2;3\n", {}, "commas or by semicolons. Set `delimiter`"),
    "two headers": ("Made by,Us\na,b,c\n1,2,3\n", {}, "Set `header_row`"),
    "blank header": ("a\n\n1\n", {"header_row": 2}, "`header_row` is 2, but that row is empty"),
    "no id column": ("a;b\n1;2\n", {"id": "Number"}, "Row 1 has: a, b."),
    "open quote": ('a,b\n1,x\n2,"y\n3,z\n', {}, "a quote in row 3 is not closed"),
    "open quote, then another": ('a,b\n1,"x\n2,"y"\n', {}, "a quote in row 2 is not closed"),
    "empty": ("\n,,\n", {}, "it is empty"),
    "web page": ("<!DOCTYPE html><p>Sign in, please", {}, "a web page"),
    "json list": ('[\n {"a": 1}\n]', {}, "not JSON Lines"),
    "xls": (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", {}, "(.xls)"),
    "ods": (rewritten(workbook(A=ROWS), lambda _: "<none/>", "_rels/.rels"), {}, "(.ods)"),
    "cut workbook": (workbook(A=ROWS)[:-99], {}, "damaged or cut off"),
    "cut sheet": (rewritten(workbook(A=ROWS), lambda xml: xml[:-200]), {}, "damaged or cut off"),
    "two sheets": (workbook(A=ROWS, B=ROWS), {"id": "Item No"}, '"A", "B". Set `sheet`'),
    "no such sheet": (workbook(A=ROWS), {"sheet": "B"}, 'no sheet "B"'),
}


@pytest.mark.parametrize("keys", [{}, {"id": "item_no"}], ids=["hashed", "id"])
@pytest.mark.parametrize("form", ALIKE)
def test_a_table_gives_the_same_records_however_it_is_saved(read, form, keys):
    reading = read(ALIKE[form], **keys)
    assert (reading.records, reading.failures, reading.warnings) == (RECORDS, [], [])
    assert reading.ids == (["007", "8", "9"] if keys else read(ALIKE["clean"]).ids)


@pytest.mark.parametrize("keys", [{}, {"id": "ITEM NO"}], ids=["hashed", "id"])
@pytest.mark.parametrize("form", WARNED)
def test_a_guess_gives_the_same_records_and_a_warning_that_names_the_file(read, form, keys):
    data, words = WARNED[form]
    reading = read(data, name="data/things", **keys)
    assert (reading.records, reading.failures) == (RECORDS, [])
    [warning] = reading.warnings
    assert warning.message.startswith("data/things")
    assert words in warning.message


@pytest.mark.parametrize("form", REFUSED)
def test_a_file_that_cannot_be_read_for_certain_is_refused_with_its_cause(read, form):
    data, keys, words = REFUSED[form]
    with pytest.raises(UnreadableError, match=re.escape(words)):
        read(data, **keys)


@pytest.mark.parametrize(
    "keys", [{"delimiter": "tab"}, {"header_row": 0}, {"separator": ""}, {"columns": "Title"}]
)
def test_a_setting_that_cannot_work_is_refused(keys):
    with pytest.raises(ValidationError, match=next(iter(keys))):
        TableHarvest(kind="table", path="t.csv", **keys)


@pytest.mark.parametrize("footer", [["Total:", "", "3"], ["Printed on Monday", "", ""]])
def test_a_last_row_that_may_be_no_record_is_warned_of(read, footer):
    [warning] = read(delimited([*ROWS, footer])).warnings
    assert "The last row, 5, looks like a total or a footnote" in warning.message


def test_forbidden_characters_are_taken_out_and_the_record_is_named(read):
    rows = [["id", "t"], ["1", "a\x0bb\x01c"]]
    for data in (delimited(rows), workbook(A=rows), '{"id": 1, "t": "a\\u000bb\\u0001c"}'):
        reading = read(data, id="id")
        assert reading.records == ["<id>1</id><t>a bc</t>"]
        [warning] = reading.warnings
        assert warning.record == "1"
        assert "U+0001, U+000B" in warning.message


@pytest.mark.parametrize("save", [delimited, lambda rows: workbook(A=rows)], ids=["csv", "xlsx"])
def test_a_table_is_not_held_in_memory(facts, save):
    rows = [["id", "text"], *([n, f"{n:015000}"] for n in range(800))]
    stream = facts(save(rows), id="id")
    tracemalloc.start()
    try:
        assert sum(isinstance(fact, Found) for fact in stream) == 800
        assert tracemalloc.get_traced_memory()[1] < 6 * MIB  # Half of the table's text.
    finally:
        tracemalloc.stop()
