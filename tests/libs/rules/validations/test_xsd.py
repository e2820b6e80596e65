import pytest

from stook_records import Record
from stook_rules.bundles.pack import collect
from stook_rules.bundles.unpack import unpack
from stook_rules.errors import RulesError
from stook_rules.validations import validate
from tests.libs.rules.markup import xsd

OURS = 'targetNamespace="urn:r" xmlns="urn:r" xmlns:x="urn:x" elementFormDefault="qualified"'
FILES = {
    "v/r.xsd": xsd(
        """<xs:include schemaLocation="parts/our%20types.xsd"/>
        <xs:import namespace="urn:x" schemaLocation="../x.xsd"/>
        <xs:element name="r"><xs:complexType><xs:sequence>
          <xs:element name="title" type="xs:string"/>
          <xs:element name="year" type="year" minOccurs="0" maxOccurs="unbounded"/>
          <xs:element ref="x:kind" minOccurs="0" maxOccurs="unbounded"/>
        </xs:sequence><xs:attribute name="n" type="xs:int" use="required"/>
        </xs:complexType></xs:element>""",
        OURS,
    ),
    "v/parts/our types.xsd": xsd(
        '<xs:include schemaLocation="../r.xsd"/><xs:simpleType name="year">'
        '<xs:restriction base="xs:string"><xs:pattern value="[0-9]{4}s?"/></xs:restriction>'
        "</xs:simpleType>",
        OURS,
    ),
    "x.xsd": xsd(
        '<xs:element name="kind"><xs:simpleType><xs:restriction base="xs:string">'
        '<xs:enumeration value="map"/><xs:enumeration value="text"/>'
        "</xs:restriction></xs:simpleType></xs:element>",
        'targetNamespace="urn:x"',
    ),
}


def record(body, attributes='n="1"'):
    return f'<r xmlns="urn:r" xmlns:y="urn:x" {attributes}>\n{body}</r>'


CASES = {
    record("<title/>"): [],
    record(""): [
        ("missing-element", "/r", 1, "<r> lacks an element that it must have. Expected: title.")
    ],
    record("<title/>\n<b/>"): [
        ("unexpected-element", "/r/b", 3, "<b> is not allowed here. Expected: year, y:kind.")
    ],
    record('<title xmlns=""/>'): [
        (
            "unexpected-element",
            "/r/title",
            2,
            "<title> is not allowed here. Expected: {urn:r}title. It has no namespace.",
        )
    ],
    '<r xmlns="urn:other"/>': [
        (
            "unexpected-element",
            "/r",
            1,
            "The schema does not define <r>. Its namespace is urn:other.",
        )
    ],
    record("<title/><year>1900</year>\n<year>c.</year><y:kind>map</y:kind>\n<y:kind>a</y:kind>"): [
        ("value", "/r/year[2]", 3, '<year> is "c.", but must fit the pattern [0-9]{4}s?.'),
        ("value", "/r/y:kind[2]", 4, "<y:kind> is \"a\", but must be one of 'map', 'text'."),
    ],
    record("<title/>", 'n="x"'): [
        ("value", "/r/@n", 1, 'The attribute "n" of <r> is "x", which is not a valid xs:int.')
    ],
    record("<title/>words", 'y:m="1"'): [
        ("unexpected-attribute", "/r/@y:m", 1, 'The attribute "y:m" of <r> is not allowed.'),
        ("missing-attribute", "/r", 1, '<r> must have the attribute "n".'),
        ("unexpected-text", "/r", 1, "<r> may not hold text of its own."),
    ],
}


def test_findings_from_a_bundle_with_imports_and_includes(write, tmp_path):
    folder = unpack(collect(write(FILES), ["v/r.xsd"]), tmp_path)
    [verdicts] = validate(folder, ["v/r.xsd"], [Record("1", each) for each in CASES], {})
    assert [
        [(f.rule.removeprefix("xsd-"), f.location, f.line, f.message) for f in verdict]
        for verdict in verdicts
    ] == list(CASES.values())


@pytest.mark.parametrize(
    ("line", "problem"),
    [
        ('<xs:element name="a" type="gone"/>', "not valid XML Schema 1.0: .*gone"),
        ('<xs:complexType name="a"><xs:assert test="b"/></xs:complexType>', "<xs:assert> .* 1.1"),
        ('<xs:include schemaLocation="gone.xsd"/>', "not among the rules"),
        ('<xs:include schemaLocation="../a.xsd"/>', "outside the rules folder"),
        ('<xs:import namespace="urn:x" schemaLocation="{}"/>', "/oai"),
    ],
)
def test_a_mistake_names_its_file_and_line(write, provider, line, problem):
    part = xsd(f"<!-- one\ntwo -->\n{line.format(provider.url)}")
    folder = write({"a.xsd": xsd('<xs:include schemaLocation="b.xsd"/>'), "b.xsd": part})
    with pytest.raises(RulesError, match=rf"^b\.xsd, line 4: .*{problem}"):
        validate(folder, ["a.xsd"], [], {})
    assert not provider.requests
