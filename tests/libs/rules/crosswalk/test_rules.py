"""A rule, a row, and the values that the rule gives."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from stook_rules.crosswalk.dpla_fields import FIELDS
from stook_rules.xml.namespaces import NAMESPACES
from stook_rules.xml.parsing import FORBIDDEN_CHARACTERS, parse
from tests.support.crosswalks import Folder, children, row

BY = "http://creativecommons.org/licenses/by/4.0/"
IN_COPYRIGHT = "http://rightsstatements.org/vocab/InC/1.0/"


@pytest.mark.parametrize(
    ("rule", "cells", "expected"),
    [
        ('"Key words"', {"KeyWords": "Oak"}, ["Oak"]),
        ('"record_Key_words"', {"Key_words": "Oak"}, ["Oak"]),
        ('"Date"', {"Date": "Oak", "Date_": "Elm"}, ["Oak"]),
        ('"A[2]"', {"A": ["Oak", "Elm"]}, ["Elm"]),
        ("\"concat(A, ' ', $source)\"", {"A": "Oak"}, ["Oak quilts"]),
        ('["B", "A"]', {"A": "Oak", "B": "Elm"}, ["Elm", "Oak"]),
        ('{ first = ["A", "B", "C"] }', {"A": "n/a", "B": "Elm", "C": "Ash"}, ["Elm"]),
        ('{ from = "A", value = ["Trees"] }', {"A": "Oak"}, ["Oak", "Trees"]),
        ('{ from = "A", default = "Trees" }', {"A": "Oak"}, ["Oak"]),
        ('{ from = "A", default = "Trees" }', {"A": "unknown"}, ["Trees"]),
        ('{ from = "A", split = ["|", "\\n"] }', {"A": "Oak | Elm\nAsh|"}, ["Oak", "Elm", "Ash"]),
        ('{ from = "A", split = ";" }', {"A": "Oak &amp; elm; Ash"}, ["Oak & elm", "Ash"]),
        ('{ from = ["A", "B", "C"], join = ", " }', {"A": "Oak", "C": "Ash"}, ["Oak, Ash"]),
        ("{ from = 'A', match = '^O' }", {"A": ["Oak", "Elm"]}, ["Oak"]),
        ("{ from = 'A', match = '(?P<x>.)(.)$', write = '{2}{x} {}' }", {"A": "Oak"}, ["ka Oak"]),
        ('{ from = "A", write = "Box {}" }', {"A": r"\1{0}"}, [r"Box \1{0}"]),
        ('{ from = "A", drop = ["oak"] }', {"A": ["OAK.", "Oaks"]}, ["Oaks"]),
        ("{ from = 'A', drop_pattern = '^Box' }", {"A": ["Box 1", "Oak"]}, ["Oak"]),
        (r"{ from = 'A', pattern = '(O)a', replace = '\1' }", {"A": ["Oak", "Elm"]}, ["Ok", "Elm"]),
        ('{ from = "A", values = { oak = "Quercus" } }', {"A": ["Oak", "Elm"]}, ["Quercus", "Elm"]),
        (
            '{ from = "A", values = { oak = "Q" }, values_only = true }',
            {"A": ["Oak", "Elm"]},
            ["Q"],
        ),
        ('{ from = "A", clean = "punctuation" }', {"A": "Oak ;"}, ["Oak"]),
        ('"A"', {"A": ["Oak", "OAK", "Elm"]}, ["Oak", "Elm"]),
        ('"A"', {"A": "<p>CafÃ©  <b>life</b></p>"}, ["Café life"]),
        ('{ from = "A", tidy = false }', {"A": ["<b>Oak</b>", "n/a"]}, ["<b>Oak</b>", "n/a"]),
        ("{ first = [{ from = 'A', match = '^X' }, 'B'] }", {"A": "Oak", "B": "Elm"}, ["Elm"]),
        ("false", {"subject": "Oak"}, []),
    ],
)
def test_a_rule_gives_its_values(rules, rule, cells, expected):
    assert rules.values("subject", rule, row(**cells)) == expected


def test_each_joins_the_parts_of_one_element(rules):
    xml = "<r><s><a>Oak</a><a>Maine</a></s><s><a>Elm</a></s></r>"
    rule = '{ each = "s", from = "a", join = "--" }'
    assert rules.values("subject", rule, xml) == ["Oak--Maine", "Elm"]


def test_a_nested_field_is_found_by_its_name(rules):
    xml = f'<mods xmlns="{NAMESPACES["mods"]}"><titleInfo><title>Oak</title></titleInfo></mods>'
    assert rules.values("title", '"mods_titleInfo_title"', xml) == ["Oak"]


def test_mods_without_its_namespace_is_read_as_mods(rules):
    xml = "<mods><titleInfo><title>Oak</title></titleInfo></mods>"
    assert rules.values("title", '"mods:titleInfo/mods:title"', xml) == ["Oak"]


def test_a_record_in_its_envelope_is_read_from_its_metadata(rules):
    xml = (
        f'<record xmlns="{NAMESPACES["oai"]}"><header><setSpec>maps</setSpec></header>'
        "<metadata><dc><title>Oak</title></dc></metadata></record>"
    )
    assert rules.values("subject", '["title", "../../oai:header/oai:setSpec"]', xml) == [
        "Oak",
        "maps",
    ]


def test_a_title_is_no_placeholder(rules):
    assert rules.values("title", '"A"', row(A="Unknown")) == ["Unknown"]


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("1923", ["1923"]),
        ("1920 to 1925", ["1920-1925"]),
        ("May 4, 1923", ["1923-05-04", "1923"]),
        ("1920s", ["192X", "1920-1929"]),
        ("n.d.", []),
        ("03/04/1920", ["03/04/1920"]),
    ],
)
def test_a_date_has_its_detail_and_plain_years(rules, written, expected):
    assert rules.values("date", '{ from = "A", clean = "date" }', row(A=written)) == expected


def test_order_settles_a_numeric_date(rules):
    rule = '{ from = "A", clean = "date", order = "day-first" }'
    assert rules.values("date", rule, row(A="03/04/1920")) == ["1920-04-03", "1920"]


def test_the_link_is_the_first_web_address_and_other_rules_can_use_it(rules):
    crosswalk = '[fields]\nthumbnail = { from = "$link", write = "{}/small" }\nlink = "A"'
    links = ["scans/1.tif", "https://example.org/a b?x=1&copy=2", "https://example.org/2"]
    found = children(rules.apply(crosswalk, row(A=links))[0])
    assert found["edm:isShownAt"] == ["https://example.org/a%20b?x=1&copy=2"]
    assert found["edm:preview"] == ["https://example.org/a%20b?x=1&copy=2/small"]


def test_a_link_that_is_no_web_address_is_left_out_and_noted(rules):
    crosswalk, xml = '[fields]\nlink = "A"', row(A="scans/1.tif")
    assert "edm:isShownAt" not in children(rules.apply(crosswalk, xml)[0])
    assert rules.notes(crosswalk, xml) == [("link", "scans/1.tif")]


@pytest.mark.parametrize(
    ("rule", "expected"),
    [("", "Example Museum"), ('data_provider = "A"', "Archives"), ('data_provider = "B"', None)],
)
def test_the_data_provider_is_the_organization_unless_the_record_has_one(rules, rule, expected):
    output, _ = rules.apply(f'[fields]\ntitle = "A"\n{rule}', row(A="Archives"))
    assert children(output)["edm:dataProvider"] == [expected or "Example Museum"]


@pytest.mark.parametrize(
    ("written", "uris", "words", "noted"),
    [
        (["CC BY 4.0"], [BY], None, []),
        (["CC BY 4.0", "Ask us first."], [BY], ["Ask us first."], []),
        (
            ["Public domain, we think"],
            None,
            ["Public domain, we think"],
            ["Public domain, we think"],
        ),
        ([BY, IN_COPYRIGHT], None, [BY, IN_COPYRIGHT], []),
        ([f'<a href="{BY}">Our licence</a>'], [BY], ["Our licence"], []),
        (["unknown"], None, ["unknown"], ["unknown"]),
        (["n/a", BY], [BY], None, []),
        (
            [f"Copyright Jo Doe. The finding aid is under {BY}"],
            None,
            *[[f"Copyright Jo Doe. The finding aid is under {BY}"]] * 2,
        ),
        ([], [IN_COPYRIGHT], None, []),
    ],
)
def test_only_one_known_statement_becomes_the_rights_uri(rules, written, uris, words, noted):
    crosswalk = '[fields]\ntitle = "T"\nrights = "A"\nrights_uri = { from = "A", default = "InC" }'
    found = children(rules.apply(crosswalk, row(A=written))[0])
    assert (found.get("edm:rights"), found.get("dcterms:rights")) == (uris, words)
    assert [value for _, value in rules.notes(crosswalk, row(A=written))] == noted


def test_an_unrecognised_value_stays_and_is_noted(rules):
    crosswalk, xml = '[fields]\ntitle = "T"\ntype = { from = "A", clean = "type" }', row(A="Zork")
    assert children(rules.apply(crosswalk, xml)[0])["dcterms:type"] == ["Zork"]
    assert rules.notes(crosswalk, xml) == [("type", "Zork")]


def test_a_replacement_that_is_not_recognised_is_noted_under_the_value_that_it_is_for(rules):
    rule = '{ from = "A", clean = "type", values = { Zork = "Imgae" } }'
    assert rules.notes(f'output = "dc"\n[fields]\ntype = {rule}', row(A="Zork")) == [
        ("type", "Zork")
    ]


def test_a_name_that_finds_nothing_is_noted_but_not_a_profiles(rules):
    crosswalk = 'profile = "table"\n[fields]\nsubject = ["Keywrods", "A"]'
    assert rules.notes(crosswalk, row(A="Oak"), "absent") == [("subject", "Keywrods")]


@pytest.fixture(scope="module")
def shared_rules(tmp_path_factory):
    return Folder(tmp_path_factory.mktemp("rules"))


@pytest.mark.parametrize("output", ["dc", "mods"])
@given(st.text() | st.from_regex(r"(https://a\.b/|&#\d+;|&amp;|<b>|\{\}|\"|1920|[ -~])+"))
def test_no_text_makes_the_output_ill_formed(shared_rules, output, text):
    cleaners = {"date": "date", "type": "type", "language": "language", "subject": "punctuation"}
    fields = (f'{e} = {{ from = "A", clean = "{cleaners.get(e, "rights")}" }}' for e in FIELDS)
    crosswalk = f'output = "{output}"\n[fields]\n' + "\n".join(fields)
    xml, _ = shared_rules.apply(crosswalk, row(A=FORBIDDEN_CHARACTERS.sub("", text)))
    assert len(parse(xml)) >= 1


def test_records_with_different_columns_each_get_their_own_values(rules):
    rule = '{ first = ["A", { first = ["B", "C"], write = "[{}]" }], default = "None of them" }'
    records = [row(A="a", B="b"), row(C="c"), row(D="d"), row(B="b", C="c"), row(A="c")]
    found = [rules.values("title", rule, each) for each in records]
    assert found == [["a"], ["[c]"], ["None of them"], ["[b]"], ["c"]]


def test_two_rights_statements_are_noted_as_one_conflict(rules):
    crosswalk, record = 'profile = "table"', row(Rights="In Copyright", License="CC BY 4.0")
    assert rules.notes(crosswalk, record, "conflict") == [
        ("rights_uri", f"{BY} and {IN_COPYRIGHT}")
    ]
    assert rules.notes(crosswalk, record) == []
    assert rules.notes(crosswalk, row(Rights=f"{IN_COPYRIGHT}; CC BY 4.0"), "conflict")


@pytest.mark.parametrize("lacking", ["Title", "Link", "Rights", None])
def test_a_record_without_something_that_dpla_requires_is_noted(rules, lacking):
    cells = {"Title": "Oak", "Link": "https://example.org/1", "Rights": "Ask us."}
    record = row(**{name: value for name, value in cells.items() if name != lacking})
    assert len(rules.notes('profile = "table"', record, "incomplete")) == bool(lacking)


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        (["StillImage", "Photographs"], ["StillImage"]),
        (["Image;StillImage"], ["StillImage"]),
        (["Image", "MovingImage"], ["MovingImage"]),
        (["Image; MovingImage"], ["MovingImage"]),
        (["Photographs", "MovingImage"], ["Image", "MovingImage"]),
        (["StillImage", "MovingImage", "Image"], ["StillImage", "MovingImage"]),
        (["Image", "Text"], ["Image", "Text"]),
    ],
)
def test_a_type_that_only_repeats_a_narrower_one_is_left_out(rules, written, expected):
    assert rules.values("type", '{ from = "A", clean = "type" }', row(A=written)) == expected


def test_a_mods_title_that_ends_in_a_colon_gets_no_second_one(rules):
    xml = "<mods><titleInfo><title>Billy :</title><subTitle>a tale</subTitle></titleInfo></mods>"
    assert children(rules.apply('profile = "mods"', xml)[0])["dcterms:title"] == ["Billy: a tale"]
