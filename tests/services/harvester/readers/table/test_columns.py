import pytest

from stook_harvester.readers import UnreadableError
from stook_rules.xml.parsing import parse
from tests.support.tables import Reading

pytestmark = pytest.mark.one_back_end


def test_header_row_says_which_row_is_the_header(read):
    assert read("Made by,Us\n\n\na;b\n1;2\n", header_row=4).records == ["<a>1</a><b>2</b>"]


def test_a_stray_comma_does_not_make_a_title_of_the_only_header(read):
    reading = read("Name\nMill, Old\nB\nC\n")
    assert reading.records == ["<Name>B</Name>", "<Name>C</Name>"]
    assert reading.failures == [("t, row 2", "extra-cells")]


def test_any_header_becomes_a_name_and_a_value_without_one_is_kept(read):
    reading = read(",2nd (of 3),dc:title,Größe,題名,%\n0,a,b,c,d,e\n")
    names = [each.tag for each in parse(f"<r>{reading.records[0]}</r>")]
    assert names == ["column_1", "_2nd_of_3_", "dc_title", "Größe", "題名", "_"]
    assert "Column 1 has no header" in reading.warnings[0].message


def test_one_separator_splits_every_column_but_the_id(read):
    text = "id,a,b\n1|2,x| y|,z|w\n"
    start = "<id>1|2</id><a>x</a><a>y</a>"
    assert read(text, id="id", separator="|").records == [f"{start}<b>z</b><b>w</b>"]


def test_separators_by_column_split_only_the_columns_that_they_name(read):
    text = "id,a,b\n1|2,x| y|,z|w\n"
    start = "<id>1|2</id><a>x</a><a>y</a>"
    reading = read(text, id="id", separator={"A": "|", "bb": "|"})
    assert reading.records == [f"{start}<b>z|w</b>"]
    assert '"bb", which is not there. Did you mean "b"?' in reading.warnings[0].message


def test_a_list_of_columns_sets_their_spelling(read):
    reading = read("TITLE,itemno\nA,1\n", columns=["Title", "Item No"])
    assert reading.records == ["<Title>A</Title><Item_No>1</Item_No>"]
    assert '"TITLE" was read as <Title>' in reading.warnings[0].message


def test_a_table_of_columns_renames_them(read):
    reading = read("Titel,Nr\nA,1\n", columns={"Titel": "Title", "Nr": "Id"}, id="Id")
    assert reading == Reading(["1"], ["<Title>A</Title><Id>1</Id>"], [], [])


def test_a_file_that_fails_teaches_no_spellings(read):
    spellings = {}
    with pytest.raises(UnreadableError):
        read("TITLE\nA\n", id="id", spellings=spellings)
    assert spellings == {}
