"""What all kinds of validation share: lists, phases, lines, SVRL and help."""

from dataclasses import astuple

import pytest

from stook_records import Record
from stook_rules.errors import RulesError
from stook_rules.validations import describe, svrl, validate
from stook_rules.xml import parsing
from tests.libs.rules.markup import pattern, schema, xsd

PHASED = schema(
    """<title>Our rules</title><ns prefix="p" uri="urn:p"/>
    <phase id="first"><active pattern="keys"/></phase>
    <phase id="last"><active pattern="ends"/></phase>
    <pattern id="keys"><title>Keys</title><p>Each needs <emph>one</emph>.</p>
      <rule id="each" context="p:a" role="warn">
        <assert id="key" test="@k" flag="f" diagnostics="how" properties="what"
          see="https://example.org/keys"><name/> "<value-of select="."/>" has no key.</assert>
      </rule>
    </pattern>
    <pattern id="ends"><rule context="/*"><report test="not(end)">No end.</report></rule></pattern>
    <diagnostics xml:lang="en"><diagnostic id="how">Add k.</diagnostic></diagnostics>
    <properties><property id="what" role="copy">is <xsl:copy-of select="."/></property></properties>
    """,
    'defaultPhase="first"',
)
RECORD = Record("1", '<r xmlns="urn:p"><a k="1"/><a>two</a></r>')
OTHERS = {
    "a.xsd": xsd(
        "<xs:annotation><xs:documentation>Only\n r.</xs:documentation></xs:annotation>"
        '<xs:element name="r"/>'
    ),
    "a.py": 'def test_b(record, test_message="Add b."):\n    """Ask us."""\n    return False',
    "a.toml": '[[rule]]\nid = "c"\nmust_match = "r_c:*"\nmessage = "Add c."\nseverity = "info"',
}
EVERY_KIND = ["a.py", "a.sch", "a.toml", "b.sch", "a.xsd"]


@pytest.fixture
def folder(write):
    return write({"a.sch": PHASED, "b.sch": PHASED, **OTHERS})


def rules_of(columns):
    return [[finding.rule for finding in verdict] for [verdict] in columns]


def test_kinds_mix_in_one_list(folder):
    columns = validate(folder, EVERY_KIND, [RECORD], {"b.sch": "last", "a.py": "#ALL"})
    assert rules_of(columns) == [["test_b"], ["key"], ["c"], ["ends#1"], ["xsd-unexpected-element"]]


def test_no_records_get_no_verdicts(folder):
    assert validate(folder, EVERY_KIND, [], {}) == [[]] * 5


def test_every_kind_says_where_a_record_is_not_well_formed(folder):
    for [error] in validate(folder, EVERY_KIND, [Record("1", "<r>\n</a>")], {}):
        assert error.reason.startswith("The record is not well-formed XML: line 2")


def test_all_phases_or_the_default_one_can_be_asked_for(folder):
    columns = validate(folder, ["a.sch", "b.sch"], [RECORD], {"a.sch": "#ALL", "b.sch": "#DEFAULT"})
    assert rules_of(columns) == [["key", "ends#1"], ["key"]]


def test_an_unknown_phase_is_refused_with_those_that_exist(folder):
    with pytest.raises(RulesError, match=r'a\.sch: .* "final"\. .*: first, last, #ALL, #DEFAULT\.'):
        validate(folder, ["a.sch"], [], {"a.sch": "final"})


def test_only_schematron_has_phases(folder):
    with pytest.raises(RulesError, match=r"a\.xsd: .* Only Schematron has phases"):
        validate(folder, ["a.xsd"], [], {"a.xsd": "first"})


def test_lines_are_those_of_the_submitted_file(write):
    number = '<xs:element name="n" type="xs:int" maxOccurs="unbounded"/>'
    folder = write(
        {
            "a.sch": schema(pattern("n", '<assert test=". = 1"/>')),
            "a.xsd": xsd(
                '<xs:element name="r"><xs:complexType>'
                f"<xs:sequence>{number}</xs:sequence></xs:complexType></xs:element>"
            ),
        }
    )
    declaration = '<?xml version="1.0" encoding="ISO-8859-1"?>\n'
    doctype = '<!DOCTYPE r SYSTEM "r.dtd" [\n<!ENTITY one "1">\n]>\n'
    body = "<!-- é\n -->\n<r>\n<n>1</n>\n<n>é</n>{}<n/>\n\n<n\n>\n\nx</n></r>"
    short, long = body.format("\n"), body.format("\n" * 70_000)
    files = {
        declaration + short: [6, 7, 10],
        "\ufeff" + declaration.replace("ISO-8859-1", "UTF-16") + short: [6, 7, 10],
        declaration + doctype + short.replace(">1<", ">&one;<"): [9, 10, 13],
        short.replace("\n", "\r"): [5, 6, 9],
        long.replace("\n", "\r\n"): [5, 70_005, 70_008],
        declaration + doctype + long.replace(">1<", ">&one;<"): [9, 70_009, 70_012],
    }

    for column in validate(folder, ["a.sch", "a.xsd"], [Record("1", each) for each in files], {}):
        assert [[each.line for each in verdict] for verdict in column] == list(files.values())


def outline(element):
    name = element.tag.removeprefix("{http://purl.oclc.org/dsdl/svrl}")
    return [name, dict(element.attrib), *filter(None, [element.text]), *map(outline, element)]


def test_a_schematrons_svrl_has_its_rules_diagnostics_and_properties(folder):
    fired = ["fired-rule", {"context": "p:a", "id": "each", "role": "warn"}]
    labels = {"test": "@k", "id": "key", "flag": "f", "see": "https://example.org/keys"}
    english = {"{http://www.w3.org/XML/1998/namespace}lang": "en"}
    assert outline(parsing.parse(svrl(folder, "a.sch", RECORD))) == [
        "schematron-output",
        {"title": "Our rules", "phase": "first"},
        ["ns-prefix-in-attribute-values", {"prefix": "p", "uri": "urn:p"}],
        ["active-pattern", {"id": "keys", "name": "Keys"}],
        fired,
        fired,
        [
            "failed-assert",
            {**labels, "location": "/Q{urn:p}r[1]/Q{urn:p}a[2]"},
            ["diagnostic-reference", {"diagnostic": "how"}, ["text", english, "Add k."]],
            [
                "property-reference",
                {"property": "what", "role": "copy"},
                ["text", {}, "is ", ["{urn:p}a", {}, "two"]],
            ],
            ["text", {}, 'a "two" has no key.'],
        ],
    ]


def test_svrl_is_of_the_phase_that_is_asked_for(folder):
    assert "successful-report" in svrl(folder, "a.sch", RECORD, "last")


def test_another_kind_of_validation_gives_svrl_too(folder):
    assert outline(parsing.parse(svrl(folder, "a.toml", RECORD)))[-1] == [
        "failed-assert",
        {"test": "c", "id": "c", "role": "info", "location": "/"},
        ["text", {}, "Add c."],
    ]


def test_a_record_that_is_not_well_formed_has_no_svrl(folder):
    for path in ("a.sch", "a.toml"):
        assert "not well-formed" in svrl(folder, path, Record("1", "<r>")).reason


def test_help_comes_from_the_rules(folder):
    entries = [astuple(e) for path in ("a.sch", *OTHERS) for e in describe(folder, path, "#ALL")]
    advice = "Add k.\nEach needs one.\nSee https://example.org/keys"
    valid = "The record must be valid against the XML Schema a.xsd."
    assert entries == [
        ("a.sch", "Keys", "key", "warning", "p:a", '[name] "[value]" has no key.', advice),
        ("a.sch", "Our rules", "ends#1", "error", "/*", "No end.", ""),
        ("a.xsd", "", "xsd", "error", "/", valid, "Only r."),
        ("a.py", "", "test_b", "error", "/", "Add b.", "Ask us."),
        ("a.toml", "", "c", "info", "/", "Add c.", "A record must match the query: r_c:*"),
    ]
