from collections import Counter, defaultdict

import pytest
from lxml import etree

from stook_rules.xml.namespaces import OAI
from tests.support.hubs import counts, dc
from tests.support.names import unique_name


def test_the_wayne_state_figures_equal_a_count_made_with_lxml(site, name, shared):
    file = shared / "data" / "oai" / "wayne-state-mods-250.xml"
    having, values = Counter(), defaultdict(list)
    for mods in etree.parse(file).iterfind(f".//{OAI}metadata/*"):
        found = set()
        for element in mods.xpath("descendant-or-self::*[text()[normalize-space()]]"):
            path = element.xpath("ancestor-or-self::*")[4:]
            found.add(field := "_".join(etree.QName(each).localname for each in path))
            values[field].append(" ".join(element.xpath("string()").split()))
        having.update(found)
    site.source(name, harvest={"kind": "xml", "path": str(file)})
    site.run(name)
    assert having["mods_titleInfo_title"] == 250
    assert {
        each["field"]: (each["records"], each["missing"], each["values"], each["distinct"])
        for each in site.remote("fields", name, "--json").lines
    } == {f: (having[f], 250 - having[f], len(each), len(set(each))) for f, each in values.items()}


@pytest.fixture(scope="module")
def source(site):
    """A source with variant spellings of dc_type, and two duplicates."""
    name = unique_name("variants")
    types = ["Still Image", "Still Image", "still-image", "StillImage ", "Café", "cafe", "Text", ""]
    records = [dc(f"r{n}", type=each, source=min(n, 6) + 1) for n, each in enumerate(types)]
    site.records(
        name, [dc("r5a", type="Dropped", source=6), *records], {"id": "$source || dc:source"}
    )
    assert counts(site.run(name)) == {"published": 7, "duplicates": 2}
    return name


def ask(site, *arguments):
    return site.remote(*arguments, "--json").lines


def test_field_statistics_count_only_published_records(site, source):
    figures = {each.pop("field"): each for each in ask(site, "fields", source)}
    assert figures["dc_type"] == {
        "records": 7,
        "missing": 0,
        "values": 7,
        "distinct": 6,
        "unique": 85.7,
    }


def test_a_fields_values_are_paged_with_the_commonest_first(site, source):
    paged = site.api.each("indexer", "fields", "values", source=source, field="dc_type", limit=2)
    assert [each["value"] for each in paged] == [
        "Still Image",
        "Café",
        "StillImage",
        "Text",
        "cafe",
        "still-image",
    ]


def test_variant_spellings_are_grouped(site, source):
    groups = ask(site, "fields", source, "--field", "dc_type", "--variants")
    assert [[each["value"] for each in group["values"]] for group in groups] == [
        ["Still Image", "StillImage", "still-image"],
        ["Café", "cafe"],
    ]


def test_the_source_is_counted_like_a_field(site, source):
    assert {"value": source, "records": 7} in ask(
        site, "fields", "--field", "@source", "--limit", 999
    )


def test_the_records_that_have_a_value_are_found(site, source):
    assert (
        ask(site, "search", "--source", source, "--where", "dc_type=Still Image")[0]["total"] == 2
    )


def test_for_an_unknown_field_the_nearest_is_suggested(site, source):
    assert 'Did you mean "dc_type"?' in site.remote("search", "dc_typ:x", "--source", source).err
