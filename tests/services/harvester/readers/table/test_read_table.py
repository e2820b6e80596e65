import csv
import io
import re
import tracemalloc
import zipfile
from dataclasses import dataclass
from datetime import datetime

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import ValidationError

from stook_harvester.hub.harvest_config import TableHarvest
from stook_harvester.readers import Found, Notice, UnreadableError, Unusable
from stook_harvester.readers.ids import HASHED_IDS
from stook_harvester.readers.table import read_table
from stook_harvester.readers.table.xlsx.formats import show_number
from stook_records.limits import MIB, RECORD_BYTES, RECORD_DEPTH
from stook_rules.xml.parsing import parse
from tests.support.hubs import counts

pytestmark = pytest.mark.one_back_end

ROWS = [
    ["Item No", "Title", "Subjects"],
    ["007", 'Café, "Le Nord"', "Food; Paris"],
    ["8", "Two\nlines", ""],
    ["9", "Mill", "Wool; Work"],
]
RECORDS = [
    '<Item_No>007</Item_No><Title>Café, "Le Nord"</Title><Subjects>Food; Paris</Subjects>',
    "<Item_No>8</Item_No><Title>Two\nlines</Title>",
    "<Item_No>9</Item_No><Title>Mill</Title><Subjects>Wool; Work</Subjects>",
]
SHEET = "xl/worksheets/sheet1.xml"


def delimited(rows, delimiter=",", **dialect):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n", **dialect).writerows(rows)
    return text.getvalue()


def workbook(*, edit=None, options=None, **sheets):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, options) as book:
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        if edit:
            edit(book, sheet)
    return data.getvalue()


def rewritten(data, change, part=SHEET):
    result = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(data)) as old,
        zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == part else old.read(name))
    return result.getvalue()


@dataclass
class Reading:
    ids: list
    records: list
    failures: list
    warnings: list


@pytest.fixture(scope="module")
def facts(tmp_path_factory):
    file = tmp_path_factory.mktemp("tables") / "table"

    def facts(data, name="t", spellings=None, **keys):
        file.write_bytes(data.encode() if isinstance(data, str) else data)
        config = TableHarvest(kind="table", path=name, **keys)
        return read_table(config, {} if spellings is None else spellings, file, name)

    return facts


@pytest.fixture(scope="module")
def read(facts):
    def read(data, **keys):
        told = [fact for fact in facts(data, **keys) if fact != HASHED_IDS]
        found = [fact for fact in told if isinstance(fact, Found)]
        assert all(parse(each.xml).tag == "record" for each in found)
        return Reading(
            [each.id for each in found],
            [each.xml.removeprefix("<record>").removesuffix("</record>") for each in found],
            [(fact.id, fact.cause) for fact in told if isinstance(fact, Unusable)],
            [fact for fact in told if isinstance(fact, Notice)],
        )

    return read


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


def test_settings_settle_what_is_ambiguous(read):
    assert read("a,b;c\n1,2;3\n", delimiter=";").records == ["<a_b>1,2</a_b><c>3</c>"]
    assert read("a,b;c\n1,2;3\n", id="a").records == ["<a>1</a><b_c>2;3</b_c>"]
    assert read("Made by,Us\n\n\na;b\n1;2\n", header_row=4).records == ["<a>1</a><b>2</b>"]
    book = workbook(A=[["n"], [1]], B=[["n"], [2]], C=[["n"], [3]])
    assert read(book, id="n", sheet=["c", "A"]).ids == ["3", "1"]


@pytest.mark.parametrize(
    "keys", [{"delimiter": "tab"}, {"header_row": 0}, {"separator": ""}, {"columns": "Title"}]
)
def test_a_setting_that_cannot_work_is_refused(keys):
    with pytest.raises(ValidationError, match=next(iter(keys))):
        TableHarvest(kind="table", path="t.csv", **keys)


@settings(max_examples=60)
@given(
    cells=st.lists(st.tuples(*[st.text('a,;|\t"\n <&é', max_size=6)] * 2), min_size=1, max_size=4),
    delimiter=st.sampled_from(",;\t|"),
)
def test_whatever_a_csv_writer_saves_is_read_back(read, cells, delimiter):
    rows = [["id", "a", "b"], *([n, *row] for n, row in enumerate(cells))]
    records = [parse(f"<r>{xml}</r>") for xml in read(delimited(rows, delimiter), id="id").records]
    assert [[each.findtext(column, "") for column in "ab"] for each in records] == [
        [cell.strip() for cell in row] for row in cells
    ]


def test_one_column_is_not_split_at_a_stray_semicolon(read):
    assert read("Title\nA\nB; C\nD\n").records == [
        f"<Title>{t}</Title>" for t in ("A", "B; C", "D")
    ]


def test_a_stray_comma_does_not_make_a_title_of_the_only_header(read):
    reading = read("Name\nMill, Old\nB\nC\n")
    assert reading.records == ["<Name>B</Name>", "<Name>C</Name>"]
    assert reading.failures == [("t, row 2", "extra-cells")]


def test_any_header_becomes_a_name_and_a_value_without_one_is_kept(read):
    reading = read(",2nd (of 3),dc:title,Größe,題名,%\n0,a,b,c,d,e\n")
    names = [each.tag for each in parse(f"<r>{reading.records[0]}</r>")]
    assert names == ["column_1", "_2nd_of_3_", "dc_title", "Größe", "題名", "_"]
    assert "Column 1 has no header" in reading.warnings[0].message


def test_a_bad_row_fails_alone(read):
    reading = read('id,Title\n1,A\n2,B, C\n3,"Best" of all\n,D\n5,12" disc\n', id="id")
    assert reading.ids == ["1", "5"]
    causes = ["extra-cells", "unreadable-row", "no-id"]
    assert reading.failures == [(f"t, row {n}", cause) for n, cause in enumerate(causes, start=3)]


@pytest.mark.parametrize("footer", [["Total:", "", "3"], ["Printed on Monday", "", ""]])
def test_a_last_row_that_may_be_no_record_is_warned_of(read, footer):
    [warning] = read(delimited([*ROWS, footer])).warnings
    assert "The last row, 5, looks like a total or a footnote" in warning.message


def test_rows_between_two_stray_quotes_are_warned_of(read):
    [warning] = read('id,Title,Year\n1,"Disc,1950\n2,B,1951\n3,12",1952\n', id="id").warnings
    assert warning.record == "1"
    assert "3 lines that look like rows" in warning.message


def test_forbidden_characters_are_taken_out_and_the_record_is_named(read):
    rows = [["id", "t"], ["1", "a\x0bb\x01c"]]
    for data in (delimited(rows), workbook(A=rows), '{"id": 1, "t": "a\\u000bb\\u0001c"}'):
        reading = read(data, id="id")
        assert reading.records == ["<id>1</id><t>a bc</t>"]
        [warning] = reading.warnings
        assert warning.record == "1"
        assert "U+0001, U+000B" in warning.message


def test_a_separator_splits_all_columns_but_the_ids_or_those_that_it_names(read):
    text = "id,a,b\n1|2,x| y|,z|w\n"
    start = "<id>1|2</id><a>x</a><a>y</a>"
    assert read(text, id="id", separator="|").records == [f"{start}<b>z</b><b>w</b>"]
    reading = read(text, id="id", separator={"A": "|", "bb": "|"})
    assert reading.records == [f"{start}<b>z|w</b>"]
    assert '"bb", which is not there. Did you mean "b"?' in reading.warnings[0].message


def test_an_apostrophe_that_guards_against_a_formula_is_dropped_from_csv_only(read):
    rows = [["a"] * 6, ["'=1", "'+2", "'-3", "'@4", "'Tis", "a'=b"]]
    values = [
        re.findall("<a>(.*?)</a>", read(f).records[0]) for f in (delimited(rows), workbook(A=rows))
    ]
    assert values == [["=1", "+2", "-3", "@4", "'Tis", "a'=b"], rows[1]]


def test_columns_fixes_and_renames_spellings_from_the_first_harvest(read):
    reading = read("TITLE,itemno\nA,1\n", columns=["Title", "Item No"])
    assert reading.records == ["<Title>A</Title><Item_No>1</Item_No>"]
    assert '"TITLE" was read as <Title>' in reading.warnings[0].message
    reading = read("Titel,Nr\nA,1\n", columns={"Titel": "Title", "Nr": "Id"}, id="Id")
    assert reading == Reading(["1"], ["<Title>A</Title><Id>1</Id>"], [], [])


def test_a_file_that_fails_teaches_no_spellings(read):
    spellings = {}
    with pytest.raises(UnreadableError):
        read("TITLE\nA\n", id="id", spellings=spellings)
    assert spellings == {}


def test_a_long_cell_is_read_and_an_endless_one_is_refused(read):
    assert len(read(f"a,b\n1,{'x' * MIB}\n").records[0]) > MIB
    with pytest.raises(UnreadableError, match="row 2 is far longer than the 32 MiB"):
        read(b"a,b\n1," + b"x" * 2 * RECORD_BYTES, delimiter=",")


def test_json_keeps_its_nesting_its_numbers_and_its_repeated_keys(read):
    line = (
        '{"_id": 1, "doc": {"id": 12345678901234567890123, "n": [1.10, 1e3, [true, ""]], "no": {}},'
        ' "by": [{"name": "A"}, {"name": "B"}], "by": "C", "": false}'
    )
    reading = read(line, id="doc.id")
    assert reading.ids == ["12345678901234567890123"]
    assert reading.records == [
        "<_id>1</_id><doc><id>12345678901234567890123</id><n>1.10</n><n>1e3</n><n><n>true</n></n>"
        "</doc><by><name>A</name></by><by><name>B</name></by><by>C</by><_>false</_>"
    ]


def test_a_bad_line_of_json_fails_alone(read):
    deep = ['{"id": 0, "a":' * n + "1" + "}" * n for n in (RECORD_DEPTH, 5000)]
    lines = ['{"id": 1', '{"id": 2}', "[3]", '{"a": 4}', *deep, '{"id": "7\\ud800"}']
    reading = read("\n".join(lines), name="t.jsonl", id="id")
    assert reading.ids == ["2", "7"]
    causes = ["unreadable-row", "unreadable-row", "no-id", "too-deep", "too-deep"]
    assert [cause for _, cause in reading.failures] == causes
    assert reading.failures[1][0] == "t.jsonl, line 3"


@pytest.mark.parametrize(
    ("stored", "code", "shown"),
    [
        ("1.0", "General", "1"),
        ("0.30000000000000004", "General", "0.3"),
        ("3.1234567890123E+13", "General", "31234567890123"),
        ("-42", "@", "-42"),
        ("42", '"MS-"000\\-00', "MS-000-42"),
        ("1974.1", "0.00", "1974.10"),
        ("2.675", "0.0#", "2.68"),
        ("-1234567.5", "[$€-407]#,##0.00;[Red](#,##0)", "(1,234,568)"),
        ("1234567", '0.0,," m"', "1.2 m"),
        ("0.125", "0.0%", "12.5%"),
        ("99999", "0.00E+00", "1.00E+05"),
        ("8.5", '# ?/?" in."', "8 1/2 in."),
        ("5551234", "[<=9999999]###-####;(###) ###-####", "555-1234"),
        ("0", "yyyy-mm-dd", "0"),
        ("59", "yyyy-mm-dd", "1900-02-28"),
        ("-365", "d mmm yyyy", "30 Dec 1898"),
        ("45356.5625", "[$-409]dddd, mmmm d, yy h:mm AM/PM", "Tuesday, March 5, 24 1:30 PM"),
        ("45356", "[$-407]d. mmmm yyyy", "2024-03-05"),
        ("1.0423611111111111", "[h]:mm:ss", "25:01:00"),
        ("19740101", "yyyy", "19740101"),
    ],
)
def test_a_number_is_shown_as_its_format_says(stored, code, shown):
    assert show_number(stored, code, from_1904=False) == shown


@pytest.mark.parametrize("from_1904", [False, True])
def test_a_workbook_gives_what_its_cells_show(read, from_1904):
    def edit(book, sheet):
        sheet.write("A2", 7, book.add_format({"num_format": "0000"}))
        sheet.write("B2", datetime.fromisoformat("1950-03-04"), book.add_format({"num_format": 14}))
        sheet.write_formula("C2", "=1+1", None, 2)
        sheet.write_rich_string("D2", "Plain ", book.add_format({"bold": True}), "bold")
        sheet.write("E2", True)
        sheet.write_formula("F2", "=1/0", None, "#DIV/0!")
        sheet.write_formula("G2", "=2+2", None, "")
        sheet.write("H2", "_x0041_")

    book = workbook(A=[list("abcdefgh")], edit=edit, options={"date_1904": from_1904})
    reading = read(book, id="a")
    assert reading.records == [
        "<a>0007</a><b>1950-03-04</b><c>2</c><d>Plain bold</d><e>TRUE</e><h>_x0041_</h>"
    ]
    error, unsaved = reading.warnings
    assert error == Notice(
        't, sheet "A", row 2: The cell F2 was left out, as it shows the error #DIV/0!.', "0007"
    )
    assert "G2 was left out, as its formula has no saved result" in unsaved.message


def test_the_visible_sheet_that_has_the_ids_is_read_and_the_others_are_named(read):
    book = workbook(
        Notes=[["Made by", "Us"]], Items=ROWS, Old=ROWS[:2], edit=lambda _, old: old.hide()
    )
    reading = read(book, id="Item No")
    assert reading.records == RECORDS
    assert 'and not "Notes", "Old" (hidden)' in reading.warnings[0].message
    assert read(book, sheet="Old").records == RECORDS[:1]


def test_hidden_rows_and_merged_cells_are_warned_of(read):
    def edit(_, sheet):
        sheet.set_row(2, options={"hidden": True})
        sheet.merge_range("C2:C3", ROWS[1][2])

    reading = read(workbook(A=ROWS, edit=edit))
    assert reading.records == RECORDS
    hidden, merged = reading.warnings
    assert "Hidden rows" in hidden.message
    assert "merged across rows" in merged.message


def test_a_workbook_that_expands_absurdly_is_refused(read):
    with pytest.raises(UnreadableError, match="expands to over 200 times"):
        read(rewritten(workbook(A=ROWS), lambda xml: xml + b" " * 101 * MIB))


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


def table_source(site, name, text, **keys):
    path = site.write(f"data/{name}.csv", text)
    site.source(name, harvest={"kind": "table", "path": path, **keys})
    return site.run(name)


def output(site, run, record):
    return site.api.get("transformer", "runs", run["run"], "output", record=record)["xml"]


def test_a_row_is_a_record_without_its_empty_cells(site, name):
    text = 'Item No,Title,Note,Title\n7,"Tom & <Jerry>, ""cats""",,Second\n\n,Nameless,,\n'
    run = table_source(site, name, text, id="Item No")
    assert counts(run) == {"published": 1, "failed": 1}
    assert output(site, run, "7") == (
        '<record><Item_No>7</Item_No><Title>Tom &amp; &lt;Jerry&gt;, "cats"</Title>'
        "<Title>Second</Title></record>"
    )


def test_a_missing_id_column_is_named(site, name):
    run = table_source(site, name, "Identifier,Title\n1,A\n", id="Identifer")
    assert run["status"] == "failed"
    assert 'Did you mean "Identifier"?' in site.losses(run)[0]["reason"]


def test_a_column_keeps_its_spelling_until_a_full_harvest(site, name):
    table_source(site, name, "Id,Title\n1,A\n", id="Id")
    run = table_source(site, name, "Id;TITLE\n1;A\n", id="Id")
    assert output(site, run, "1") == "<record><Id>1</Id><Title>A</Title></record>"
    [warning] = site.warnings(run)
    assert '"TITLE" was read as <Title>' in warning["message"]
    assert "<TITLE>" in output(site, site.run(name, full=True), "1")
