import json
from xml.sax.saxutils import escape

import pytest

from stook_records import Record
from stook_rules.errors import RecordError, RulesError
from stook_rules.transforms import apply_transform
from stook_rules.xml import parsing


def text_transform(expression, column="r_a", **keys):
    return {"op": "core/text-transform", "columnName": column, "expression": expression, **keys}


def mass_edit(column="r_a", **keys):
    edits = [{"from": ["x", "y z"], "fromBlank": False, "fromError": False, "to": "new"}]
    return {"op": "core/mass-edit", "columnName": column, "edits": edits, **keys}


@pytest.fixture
def apply(write):
    def run(operations, *documents):
        records = [Record("1", each) for each in documents]
        return apply_transform(write({"a.json": json.dumps(operations)}), "a.json", records, {})

    return run


@pytest.mark.parametrize(
    ("expression", "before", "after"),
    [
        ("value.trim()", " a b\n", "a b"),
        (r"grel:value.replace(/[\p{Zs}\s]+/,' ')", "a \xa0\n b", "a b"),
        (r"value.replace(/\s+/,' ')", "a \t b\xa0c", "a b\xa0c"),
        ("value.unescape('html')", "&amp;eacute; &#65; &copy=2 &notit;", "é A &copy=2 &notit;"),
        (r"""value.replace(/[\u2018]/,"\'").replace(/[“”]/,"\"")""", "\u2018a “b”", '\'a "b"'),
        ("value.toTitlecase()", "o'NEIL  well-known", "O'neil  Well-known"),
        ("value.toUppercase().toString()", "é", "É"),
        ("value.toLowercase().replace('.', '$1')", "A.B", "a$1b"),
        (r"value.replace(/^(\w+), (x\w+)$/i, '$2 $1')", "Li, Xu", "Xu Li"),
        ("jython:if len(value) < 9:\n  return value[::-1]", "abc", "cba"),
    ],
)
def test_a_text_transform_changes_only_its_column(apply, expression, before, after):
    operation = text_transform(expression, repeat="unescape" in expression, repeatCount=10)
    [output] = apply([operation], f"<r><a>{escape(before)}</a><b> b </b></r>")
    assert [each.text for each in parsing.parse(output)] == [after, " b "]


@pytest.mark.parametrize(
    ("column", "edited"),
    [
        ("r_a_b", [0, 1, 2]),
        ("r_a_b_@type=t_1", [1]),
        ("p|r_p|a_@n=1_b", [0, 1]),
        ("r_a", []),
        ("a_b", []),
    ],
)
def test_a_columns_name_picks_the_elements_to_edit(apply, column, edited):
    facets = [{"type": "list", "name": column, "selection": [], "selectBlank": False}]
    [output] = apply(
        [mass_edit(column, engineConfig={"facets": facets})],
        '<p:r xmlns:p="urn:p"><p:a n="1"><b>x</b><b type="t_1">y\n z</b></p:a>'
        "<a_b>x</a_b><a_b>xx</a_b></p:r>",
    )
    texts = parsing.parse(output).xpath("//text()")
    assert [n for n, text in enumerate(texts) if text == "new"] == edited


def test_operations_run_in_order_and_a_blank_cell_goes(apply):
    operations = [
        text_transform("value.trim()", repeatCount=""),
        mass_edit(),
        text_transform("null", "r_b"),
        text_transform("jython:return 6 // int(value)", "r_c"),
    ]
    assert apply(operations, "<r><c>0</c></r>", "<r><a> x</a><b>b</b> <c>2</c></r>") == [
        RecordError("a.json, operation 4: ZeroDivisionError: integer division or modulo by zero"),
        "<r><a>new</a> <c>3</c></r>",
    ]


@pytest.mark.parametrize(
    ("operation", "named"),
    [
        ({"op": "core/column-split"}, '"core/column-split" is not supported'),
        (text_transform("value.toDate()"), '"value.toDate()" is not supported'),
        (text_transform("value + 'a'"), "value + 'a'"),
        (text_transform("clojure:(.trim value)"), "clojure:"),
        (text_transform("jython:print value"), "jython:print value"),
        (text_transform("jython:return cells['b']"), "but not cells"),
        (text_transform(r"value.replace(/\p{Lu}/, '')"), "regular expression cannot be read"),
        (text_transform("value.replace(/[a-z&&[^b]]/, '')"), "regular expression cannot be read"),
        (mass_edit(expression="value.length()"), "value.length()"),
        (mass_edit(edits=[{"fromBlank": True, "to": "a"}]), "fromBlank"),
        (mass_edit(edits=[{"from": ["a"]}]), "edits.0.to"),
        (mass_edit(engineConfig={"facets": [{"name": "b", "selection": [{}]}]}), 'facet "b"'),
    ],
)
def test_the_rest_is_refused_by_name(apply, operation, named):
    with pytest.raises(RulesError, match=r"^a\.json, operation 2: ") as raised:
        apply([mass_edit(), operation])
    assert named in str(raised.value)


def test_other_files_are_refused(write):
    folder = write({"a.json": "[\n{,}]", "b.json": "{}"})
    for path, message in (("a.json", "line 2: This is not JSON"), ("b.json", "Extract")):
        with pytest.raises(RulesError, match=message):
            apply_transform(folder, path, [], {})
