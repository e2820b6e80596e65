"""A crosswalk after a stylesheet changes only the values that it names."""

import pytest

from stook_rules.errors import RecordError
from stook_rules.xml.namespaces import NAMESPACES

DC = f'<r xmlns:dc="{NAMESPACES["dc"]}" xmlns:edm="{NAMESPACES["edm"]}" id="7">{{}}</r>'
MODS = f'<mods xmlns="{NAMESPACES["mods"]}" xmlns:xlink="{NAMESPACES["xlink"]}">{{}}</mods>'
OTHER = "<dc:title>  Oak &amp;amp; elm </dc:title><!-- ours --><x>n/a</x>"
BY = "http://creativecommons.org/licenses/by/4.0/"


@pytest.mark.parametrize(
    ("form", "rule", "before", "after"),
    [
        (
            DC,
            'type = { clean = "type" }',
            f'<dc:type a="1">Photographs</dc:type>{OTHER}<dc:type>image</dc:type>',
            f'<dc:type a="1">Image</dc:type>{OTHER}',
        ),
        (
            DC,
            'date = { clean = "date" }',
            f"<dc:date>May 1923</dc:date>{OTHER}<dc:date>n.d.</dc:date>",
            f"<dc:date>1923-05</dc:date><dc:date>1923</dc:date>{OTHER}",
        ),
        (
            DC,
            'subject = { from = "x/@term", values = { a = "b" } }',
            '<x term="a">Text</x><dc:subject>a</dc:subject>',
            '<x term="b">Text</x><dc:subject>a</dc:subject>',
        ),
        (
            DC,
            'rights_uri = { default = "CC BY 4.0" }',
            OTHER,
            f"{OTHER}<edm:rights>{BY}</edm:rights>",
        ),
        (
            DC,
            'data_provider = { value = "Ours" }',
            "<edm:dataProvider>Theirs</edm:dataProvider>",
            "<edm:dataProvider>Ours</edm:dataProvider>",
        ),
        (
            MODS,
            'subject = { split = ";" }',
            "<subject><topic>Oak; Elm</topic></subject>",
            "<subject><topic>Oak</topic></subject><subject><topic>Elm</topic></subject>",
        ),
        (
            MODS,
            'subject = { values = { Oak = "Oaks" } }',
            "<subject><topic>Oak</topic></subject>"
            "<subject><topic>Oak</topic><genre>Maps</genre></subject>",
            "<subject><topic>Oaks</topic></subject>"
            "<subject><topic>Oaks</topic><genre>Maps</genre></subject>",
        ),
        (
            MODS,
            'language = { clean = "language" }',
            '<language><languageTerm type="text">French</languageTerm></language>',
            '<language><languageTerm type="code" authority="iso639-3">fra</languageTerm>'
            "</language>",
        ),
        (
            MODS,
            'type = { clean = "type" }',
            "<typeOfResource>photograph</typeOfResource>"
            "<typeOfResource>still image</typeOfResource>",
            "<typeOfResource>still image</typeOfResource>",
        ),
        (
            MODS,
            "rights_uri = {}",
            '<accessCondition xlink:href="https://creativecommons.org/licenses/by/4.0/deed.en">Free</accessCondition>',
            f'<accessCondition xlink:href="{BY}">Free</accessCondition>',
        ),
    ],
)
def test_only_the_named_values_change(rules, form, rule, before, after):
    output, _ = rules.apply(f'output = "keep"\n[fields]\n{rule}', form.format(before))
    assert output == form.format(after)


def test_a_file_that_says_only_how_to_clean_keeps_the_record(rules):
    output, _ = rules.apply(
        '[fields]\ntype = { from = "dc:type", clean = "type" }',
        DC.format(f"{OTHER}<dc:type>Maps</dc:type>"),
    )
    assert output == DC.format(f"{OTHER}<dc:type>Image</dc:type>")


def test_a_record_with_nothing_to_change_keeps_its_very_text(rules):
    xml = "<r   a='1'><type>Text</type><b></b></r>"
    assert rules.apply('[fields]\ntype = { clean = "type" }', xml)[0] == xml


def test_a_table_alone_is_a_crosswalk(rules):
    rules.write("t.csv", "field,value,replacement\nsubject,Oak,Oaks\n")
    output, _ = rules.apply('values = "t.csv"', DC.format(f"{OTHER}<dc:subject>Oak</dc:subject>"))
    assert output == DC.format(f"{OTHER}<dc:subject>Oaks</dc:subject>")


def test_an_unrecognised_value_stays_and_is_noted(rules):
    crosswalk, xml = '[fields]\ntype = { clean = "type" }', DC.format("<dc:type>Zork</dc:type>")
    assert rules.apply(crosswalk, xml)[0] == xml
    assert rules.notes(crosswalk, xml) == [("type", "Zork")]


def test_a_computed_value_cannot_be_changed_in_place(rules):
    crosswalk = """[fields]\ntype = { from = "concat('Maps', '')", clean = "type" }"""
    output, _ = rules.apply(crosswalk, DC.format(""))
    assert isinstance(output, RecordError)
    assert "cannot be changed where it stands" in output.reason


def test_a_record_with_rights_in_words_gets_no_default_statement(rules):
    xml = DC.format("<dc:rights>Copyright of the photographer</dc:rights>")
    assert rules.apply('[fields]\nrights_uri = { default = "NoC-US" }', xml)[0] == xml
