import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stook_harvester.readers import UnreadableError
from stook_records.limits import MIB, RECORD_BYTES
from stook_rules.xml.parsing import parse
from tests.support.tables import delimited, workbook

pytestmark = pytest.mark.one_back_end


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


def test_a_bad_row_fails_alone(read):
    reading = read('id,Title\n1,A\n2,B, C\n3,"Best" of all\n,D\n5,12" disc\n', id="id")
    assert reading.ids == ["1", "5"]
    causes = ["extra-cells", "unreadable-row", "no-id"]
    assert reading.failures == [(f"t, row {n}", cause) for n, cause in enumerate(causes, start=3)]


def test_rows_between_two_stray_quotes_are_warned_of(read):
    [warning] = read('id,Title,Year\n1,"Disc,1950\n2,B,1951\n3,12",1952\n', id="id").warnings
    assert warning.record == "1"
    assert "3 lines that look like rows" in warning.message


def test_an_apostrophe_that_escapes_a_formula_is_dropped_from_csv_only(read):
    rows = [["a"] * 6, ["'=1", "'+2", "'-3", "'@4", "'Tis", "a'=b"]]
    values = [
        re.findall("<a>(.*?)</a>", read(f).records[0]) for f in (delimited(rows), workbook(A=rows))
    ]
    assert values == [["=1", "+2", "-3", "@4", "'Tis", "a'=b"], rows[1]]


def test_a_long_cell_is_read(read):
    assert len(read(f"a,b\n1,{'x' * MIB}\n").records[0]) > MIB


def test_an_endless_cell_is_refused(read):
    with pytest.raises(UnreadableError, match="row 2 is far longer than the 32 MiB"):
        read(b"a,b\n1," + b"x" * 2 * RECORD_BYTES, delimiter=",")


def test_an_ambiguous_delimiter_is_settled_by_its_setting_or_by_the_id_column(read):
    assert read("a,b;c\n1,2;3\n", delimiter=";").records == ["<a_b>1,2</a_b><c>3</c>"]
    assert read("a,b;c\n1,2;3\n", id="a").records == ["<a>1</a><b_c>2;3</b_c>"]
