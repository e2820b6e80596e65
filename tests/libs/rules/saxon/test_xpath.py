import pytest

from stook_records.errors import InvalidError
from stook_rules.saxon.xpath import compile_id_path

RECORD = (
    '<r xmlns:t="http://purl.org/dc/terms/" n="7"><a/><a><b>x<!-- c --><i>y</i></b></a>'
    "<t:identifier>\n é😀 1 </t:identifier><t:identifier>2</t:identifier></r>"
)
VARIABLES = {"source": "maps", "set": "ñ", "harvested_id": "oai:x:1"}


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("dcterms:identifier", "é😀 1"),
        ("dc:identifier", ""),
        ("@n", "7"),
        ("concat($source, ':', normalize-space(dcterms:identifier))", "maps:é😀 1"),
        ("$set || replace($harvested_id, '^oai', '')", "ñ:x:1"),
        ("'1' + @n", "8"),
    ],
)
def test_an_expression_gives_its_values(expression, expected):
    assert compile_id_path(expression).evaluate([RECORD], [VARIABLES]) == [expected]


@pytest.mark.parametrize("path", ["dcterms:identifier", "a", "a/b", "none"])
def test_a_child_path_gives_what_saxon_gives(path):
    records = [RECORD, '<r xmlns="urn:d"><a>1</a></r>', "<r>"]
    fast, saxon = (compile_id_path(each) for each in (path, f"({path})"))
    assert fast.evaluate(records, [{}] * 3) == saxon.evaluate(records, [{}] * 3)


def test_an_error_fails_only_its_record():
    records = ["<!DOCTYPE", "<r>1</r>", "<r>x</r>", "<r>3</r>"]
    variables = [{"source": name} for name in "abcd"]
    ids = compile_id_path("$source || xs:integer(.)").evaluate(records, variables)
    assert ids[1::2] == ["b1", "d3"]
    assert "The XPath" in ids[2].reason


@pytest.mark.parametrize(
    ("expression", "advice"),
    [
        ("concat(", "Unexpected token"),
        ("", "cannot be used"),
        ("dct:identifier", "dcterms"),
        ("$name", "$harvested_id"),
        ("trim(.)", "trim()"),
        ("dc:trim(.)", "trim()"),
    ],
)
def test_a_mistake_gets_advice(expression, advice):
    with pytest.raises(InvalidError) as raised:
        compile_id_path(expression)
    assert advice in str(raised.value)
