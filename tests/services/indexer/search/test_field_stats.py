from collections import Counter, defaultdict

from lxml import etree

from stook_rules.xml.namespaces import OAI
from tests.support.hubs import counts, dc, stylesheet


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


def test_from_fields_to_values_variants_and_records(site, name):
    types = ["Still Image", "Still Image", "still-image", "StillImage ", "Café", "cafe", "Text", ""]
    records = [dc(f"r{n}", type=each, source=min(n, 6) + 1) for n, each in enumerate(types)]
    site.records(
        name, [dc("r5a", type="Dropped", source=6), *records], {"id": "$source || dc:source"}
    )
    assert counts(site.run(name)) == {"published": 7, "duplicates": 2}

    def ask(*arguments):
        return site.remote(*arguments, "--json").lines

    figures = {each.pop("field"): each for each in ask("fields", name)}
    assert figures["dc_type"] == {
        "records": 7,
        "missing": 0,
        "values": 7,
        "distinct": 6,
        "unique": 85.7,
    }
    paged = site.api.each("indexer", "fields", "values", source=name, field="dc_type", limit=2)
    assert [each["value"] for each in paged] == [
        "Still Image",
        "Café",
        "StillImage",
        "Text",
        "cafe",
        "still-image",
    ]
    groups = ask("fields", name, "--field", "dc_type", "--variants")
    assert [[each["value"] for each in group["values"]] for group in groups] == [
        ["Still Image", "StillImage", "still-image"],
        ["Café", "cafe"],
    ]
    assert {"value": name, "records": 7} in ask("fields", "--field", "@source", "--limit", 999)
    assert ask("search", "--source", name, "--where", "dc_type=Still Image")[0]["total"] == 2
    assert 'Did you mean "dc_type"?' in site.remote("search", "dc_typ:x", "--source", name).err


def test_the_harvested_stage_is_indexed_at_the_first_request_and_shows_nowhere_else(site, name):
    dropping = stylesheet('<xsl:template match="dc:date"/>')
    site.records(name, [dc("1", date="1900"), dc("2")], transform=dropping)
    run = site.run(name)
    harvested = site.remote("fields", name, "--stage", "harvested", "--json").lines
    assert (harvested[0]["field"], harvested[0]["missing"]) == ("dc_date", 1)
    assert "dc_date" not in site.remote("fields", name).out
    lacking = ("search", "--source", name, "--stage", "harvested", "--missing", "dc_date", "--json")
    assert [hit["harvested_id"] for hit in site.remote(*lacking).lines[0]["items"]] == ["2"]
    assert [each["run"] for each in site.remote("status", name, "--json").lines] == [run["run"]]
    assert len([e for e in site.backends().index().generations() if e.source == name]) == 2


def test_two_runs_are_compared(site, name):
    site.records(name, [dc("1"), dc("2"), dc("3")])
    site.run(name)
    assert "no earlier run that is done" in site.remote("diff", name).err
    site.records(name, [dc("1"), dc("2", date="1900"), dc("4"), dc("5")])
    site.run(name)
    [found] = site.remote("diff", name, "--json").lines
    assert found["examples"] == {"added": ["4", "5"], "changed": ["2"], "removed": ["3"]}
    assert [(each["field"], each["share_after"]) for each in found["fields"]] == [("dc_date", 25)]
    assert "2 added: 4, 5" in site.remote("diff", name).out
