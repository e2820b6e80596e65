from datetime import datetime

import pytest

from stook_harvester.readers import Notice, UnreadableError
from stook_records.limits import MIB
from tests.support.tables import RECORDS, ROWS, rewritten, workbook

pytestmark = pytest.mark.one_back_end


@pytest.fixture(params=[False, True], ids=["from 1900", "from 1904"])
def every_kind_of_cell(request):
    def edit(book, sheet):
        sheet.write("A2", 7, book.add_format({"num_format": "0000"}))
        sheet.write("B2", datetime.fromisoformat("1950-03-04"), book.add_format({"num_format": 14}))
        sheet.write_formula("C2", "=1+1", None, 2)
        sheet.write_rich_string("D2", "Plain ", book.add_format({"bold": True}), "bold")
        sheet.write("E2", True)
        sheet.write_formula("F2", "=1/0", None, "#DIV/0!")
        sheet.write_formula("G2", "=2+2", None, "")
        sheet.write("H2", "_x0041_")

    return workbook(A=[list("abcdefgh")], edit=edit, options={"date_1904": request.param})


def test_a_workbook_gives_what_its_cells_show(read, every_kind_of_cell):
    reading = read(every_kind_of_cell, id="a")
    assert reading.records == [
        "<a>0007</a><b>1950-03-04</b><c>2</c><d>Plain bold</d><e>TRUE</e><h>_x0041_</h>"
    ]


def test_a_formula_with_an_error_or_no_result_is_warned_of(read, every_kind_of_cell):
    error, unsaved = read(every_kind_of_cell, id="a").warnings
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


def test_a_hidden_sheet_is_read_if_it_is_named(read):
    book = workbook(Items=ROWS, Old=ROWS[:2], edit=lambda _, old: old.hide())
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


def test_several_sheets_are_read_in_the_order_in_which_they_are_named(read):
    book = workbook(A=[["n"], [1]], B=[["n"], [2]], C=[["n"], [3]])
    assert read(book, id="n", sheet=["c", "A"]).ids == ["3", "1"]
