"""Tables of replacements, as spreadsheets save them."""

import pytest

from stook_rules.errors import RulesError
from tests.support.crosswalks import children, row

RULE = '{ from = "A", values = "t.csv" }'


@pytest.mark.parametrize(
    "table",
    [
        b"value,replacement\nCaf\xc3\xa9,Inn\n",
        "\ufeffValue;Replacement\r\nCafé;Inn\r\n;\r\n".encode(),
        "from\tto\nCafé\tInn\n".encode("utf-16"),
        "Our terms,,\n\nnote, Replacement ,value\n,Inn, café. \n".encode(),
        "Café,Inn\n".encode(),
        "Their word,Our word\nCafé,Inn\n".encode(),
        'field,value,replacement,records\nsubject,"Café",Inn,3\ntype,Café,Text,1\n'.encode(),
        "value|replacement\rCafé|Inn\rOak\r".encode(),
    ],
)
def test_every_form_of_a_table_gives_the_same(rules, table):
    rules.write("t.csv", table)
    assert rules.values("subject", RULE, row(A=["Café", "Oak"])) == ["Inn", "Oak"]


@pytest.mark.parametrize(
    ("rows", "value", "expected"),
    [
        ("Oak,", "Oak", ["Oak"]),
        ("Oak,(Drop)", "Oak", []),
        ("Oak,Trees\nOak,Wood", "Oak", ["Trees", "Wood"]),
        ("'=Oak,'+Trees", "=Oak", ["+Trees"]),
        ("Oak,Elm\nElm,Ash", "Oak", ["Elm"]),
    ],
)
def test_a_row_says_what_a_value_becomes(rules, rows, value, expected):
    rules.write("t.csv", f"value,replacement\n{rows}\n")
    assert rules.values("subject", RULE, row(A=value)) == expected


def test_a_table_for_all_fields_goes_by_its_column_field(rules):
    rules.write("t.csv", "field,value,replacement\nsubject,Oak,Trees\n,Oak,Quercus\n")
    crosswalk = 'values = "t.csv"\n[fields]\ntitle = "A"\nsubject = "A"'
    found = children(rules.apply(crosswalk, row(A="Oak"))[0])
    assert (found["dcterms:title"], found["dcterms:subject"]) == (["Quercus"], ["Trees"])


def test_a_table_can_turn_words_into_a_rights_uri_and_the_words_stay(rules):
    rules.write("t.csv", "field,value,replacement\nrights_uri,Ask us first.,CC0 1.0\n")
    crosswalk = 'values = "t.csv"\n[fields]\ntitle = "T"\nrights = "A"\nrights_uri = "A"'
    found = children(rules.apply(crosswalk, row(A="Ask us first."))[0])
    assert found["edm:rights"] == ["http://creativecommons.org/publicdomain/zero/1.0/"]
    assert found["dcterms:rights"] == ["Ask us first."]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (b"value,replacement\nCaf\xe9,Inn", 'line 2: This is not UTF-8. Save the file as "CSV UTF'),
        (b"PK\3\4", "This is a workbook"),
        (b"a,b,c\n1,2,3", 'line 1: The first row must name the columns "value" and "replacement"'),
        (b"value,replacement\nSmith, Jo,Jo Smith", "line 2: This row has more than 2 cells"),
        (b'value,replacement\na,b\n"Oak,Elm\nc,d\n', "line 3: This row cannot be read as CSV"),
        (b"value,replacement\n,Inn", 'line 2: The replacement "Inn" has no value'),
        (b"field,value,replacement\nsubjects,a,b", 'Did you mean "subject"?'),
    ],
)
def test_a_mistake_is_reported_with_its_line(rules, table, message):
    rules.write("t.csv", table)
    with pytest.raises(RulesError) as raised:
        rules.values("subject", RULE, row())
    assert str(raised.value).startswith("t.csv")
    assert message in str(raised.value)


def test_a_replacement_of_rights_in_words_takes_the_place_of_the_words(rules):
    rules.write("t.csv", "field,value,replacement\nrights,Ask us.,Ask the museum.\n")
    crosswalk = 'values = "t.csv"\n[fields]\ntitle = "T"\nrights_uri = "A"\n'
    for text in (crosswalk, f'{crosswalk}rights = "A"'):
        found = children(rules.apply(text, row(A="Ask us."))[0])
        assert found["dcterms:rights"] == ["Ask the museum."]


def test_rights_that_are_left_out_do_not_become_the_default(rules):
    rules.write("t.csv", "field,value,replacement\nrights_uri,All rights reserved,(drop)\n")
    rule = '{ from = "A", values = "t.csv", default = "NoC-US" }'
    assert rules.values("rights_uri", rule, row(A="All rights reserved")) == []


def test_a_replacement_that_the_fields_cleaner_does_not_know_is_a_mistake(rules):
    rules.write("t.csv", "field,value,replacement\ntype,Scrapbook,Imgae\n")
    with pytest.raises(RulesError, match=r'^t\.csv, line 2: The replacement "Imgae" is not recog'):
        rules.values("type", '{ from = "A", clean = "type" }', row(), top='values = "t.csv"')
