"""The built-in profiles. Their cases are in profiles/, in one file for each profile.

A case has a `record`, perhaps its harvested `id`, and perhaps more `fields` for the crosswalk. It
lists the `expected` values of the fields that it is about. `[]` means that a field has no value.
"""

import tomllib
from pathlib import Path

import pytest
from lxml import etree

from stook_rules.crosswalk.dpla_fields import FIELDS
from stook_rules.crosswalk.loader import PROFILES
from stook_rules.errors import RulesError
from stook_rules.xml.namespaces import NAMESPACES
from stook_rules.xml.parsing import parse, serialize
from tests.support.crosswalks import OWNER, row

CASES = [
    pytest.param(file.stem, case, id=f"{file.stem}: {case['name']}")
    for file in sorted(Path(__file__).with_name("profiles").glob("*.toml"))
    for case in tomllib.loads(file.read_text("utf-8"))["case"]
]
ADDRESSES = ("link", "thumbnail", "manifest")
PREFIXES = " ".join(f'xmlns:{prefix}="{uri}"' for prefix, uri in NAMESPACES.items())

# From the MODS 3.7 schema: the children that each of these elements may have.
MODS_CHILDREN = {
    "mods": "abstract accessCondition classification extension genre identifier language location "
    "name note originInfo part physicalDescription recordInfo relatedItem subject tableOfContents "
    "targetAudience titleInfo typeOfResource",
    "titleInfo": "title subTitle partNumber partName nonSort",
    "name": "namePart displayForm affiliation role description nameIdentifier",
    "role": "roleTerm",
    "originInfo": "place publisher dateIssued dateCreated dateCaptured copyrightDate dateOther",
    "subject": "topic geographic temporal titleInfo name genre occupation",
    "physicalDescription": "form internetMediaType extent digitalOrigin note",
    "language": "languageTerm scriptTerm",
    "relatedItem": "titleInfo name identifier location",
    "location": "physicalLocation shelfLocator url",
    "recordInfo": "recordContentSource recordIdentifier recordOrigin",
}


def record_of(case):
    """A case need not declare the usual prefixes."""
    return parse(f"<case {PREFIXES}>{case['record']}</case>")[0]


def fields_of(rules, profile, case, record):
    return rules.fields(profile, serialize(record), case.get("id", "1"), case.get("fields", ""))


def test_every_profile_has_cases():
    assert sorted({case.values[0] for case in CASES}) == PROFILES


@pytest.mark.parametrize(("profile", "case"), CASES)
def test_a_record_gives_the_expected_values(rules, profile, case):
    found = fields_of(rules, profile, case, record_of(case))
    assert {name: found.get(name, []) for name in case["expected"]} == case["expected"]


@pytest.mark.parametrize(("profile", "case"), CASES)
def test_the_addresses_do_not_depend_on_the_order_of_the_elements(rules, profile, case):
    record = record_of(case)
    expected = [fields_of(rules, profile, case, record).get(name) for name in ADDRESSES]
    for _ in range(2):
        for _ in range(len(record)):
            record.append(record[0])
            found = fields_of(rules, profile, case, record)
            assert [found.get(name) for name in ADDRESSES] == expected
        record[:] = record[::-1]


@pytest.mark.parametrize("profile", PROFILES)
def test_an_empty_record_gets_nothing_but_its_provider(rules, profile):
    assert rules.fields(profile, "<record/>") == {"data_provider": OWNER.organization}


@pytest.fixture
def full_record(rules):
    """Gives a record with every field, as Stook writes it in an output form."""
    values = {name: f"The {name}" for name in FIELDS} | {
        "date": "1923-05-04",
        "type": "Text",
        "language": "fra",
        "rights_uri": "http://rightsstatements.org/vocab/InC/1.0/",
        "link": "https://example.org/1",
        "thumbnail": "https://example.org/1.jpg",
        "manifest": "https://example.org/1/manifest",
    }
    fields = "\n".join(f'{name} = {{ value = "{value}" }}' for name, value in values.items())

    def write(output):
        return rules.apply(f'output = "{output}"\n[fields]\n{fields}', "<record/>")[0]

    return write, values | {"date": ["1923-05-04", "1923"]}


@pytest.mark.parametrize("form", ["dc", "mods"])
def test_a_profile_reads_back_every_field_that_stook_writes(rules, full_record, form):
    write, values = full_record
    assert rules.fields(form, write(form)) == values


def test_the_mods_that_is_written_has_only_the_schemas_elements(full_record):
    write, _ = full_record
    for element in parse(write("mods")).iterdescendants():
        name, parent = etree.QName(element), etree.QName(element.getparent())
        assert name.namespace == NAMESPACES["mods"]
        assert name.localname in MODS_CHILDREN[parent.localname].split()


def test_a_place_can_be_wherever_a_profile_looks(rules):
    rule = '{ from = [{ profile = "dc" }, "Tags"], split = "," }'
    assert rules.values("subject", rule, row(subject="a;b,c", Tags="d")) == ["a;b", "c", "d"]


def test_a_profile_without_the_field_finds_nothing(rules):
    assert rules.values("data_provider", '[{ profile = "marc" }, "A"]', row(A="Oak")) == ["Oak"]


@pytest.mark.parametrize(
    ("place", "message"),
    [
        ('{ profile = "mod" }', 'In title: "mod" is not a built-in profile. Did you mean "mods"'),
        ('{ profile = "dc", split = ";" }', "must name a profile alone"),
        ("{ profile = 7 }", "must name a profile alone"),
    ],
)
def test_a_mistake_in_such_a_place_is_reported_with_its_line(rules, place, message):
    with pytest.raises(RulesError, match=f"line 2: .*{message}"):
        rules.apply(f"[fields]\ntitle = [{place}]", row())
