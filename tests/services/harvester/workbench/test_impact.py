import csv
import zipfile

from stook.tasks import finish
from tests.support.hubs import NEEDS_TITLE, dc, schematron, stylesheet

RECORDS = [
    dc("1", "River", type="map", format="jpeg", date="1900"),
    dc("2", "Hill", type="photo", format="tiff"),
    dc("3", "", type="map"),
    dc("4", "Lake", format="tiff"),
]
DROPS_FORMAT = '<xsl:template match="dc:format"/>'


def test_impact_groups_what_an_edit_changes_and_publishes_nothing(site, name, tmp_path):
    publish = {"id": "$source || dc:identifier"}
    site.records(
        name, RECORDS, publish, harvest_filter=NEEDS_TITLE, transform=stylesheet(DROPS_FORMAT)
    )
    assert "no run to compare with" in site.remote("impact", name).err
    site.run(name)
    feed = site.dev.harvest(set=name)
    edited = stylesheet(
        f"{DROPS_FORMAT}"
        '<xsl:template match="/*"><xsl:copy><xsl:for-each select="*"><xsl:text>&#10;  </xsl:text>'
        '<xsl:apply-templates select="."/></xsl:for-each></xsl:copy></xsl:template>'
        '<xsl:template match="dc:type/text()"><xsl:value-of select="upper-case(.)"/></xsl:template>'
        '<xsl:template match="dc:date"><dc:date when="then">1900</dc:date></xsl:template>'
        """<xsl:template match="dc:identifier/text()[. = '1']">1a</xsl:template>"""
    )
    no_photos = schematron("""<report id="photo" test="dc:type = 'photo'">No photos.</report>""")
    site.records(name, RECORDS, publish, harvest_filter=no_photos, transform=edited)
    reverse = site.write(f"{name}-back.xsl", stylesheet('<xsl:template match="dc:date"/>'))

    output, workbook = tmp_path / "changes.csv", tmp_path / "changes.xlsx"
    [found] = site.remote("impact", name, "--reverse", reverse, "--output", output, "--json").lines
    sums = ("records", "unchanged", "changed", "newly_rejected", "newly_accepted", "ids_changed")
    assert [found[key] for key in sums] == [4, 1, 1, 1, 1, 1]
    assert {
        (each["field"], each["kind"]): each["examples"][0]["after"] for each in found["fields"]
    } == {
        ("dc_date", "attributes"): ['when="then"'],
        ("dc_identifier", "changed"): ["1a"],
        ("dc_type", "changed"): ["MAP"],
    }
    assert found["examples"]["ids_changed"][0]["after"] == f"oai:test:{name}1a"
    assert [(each["field"], each["values"]) for each in found["unused_fields"]] == [
        ("dc_format", 2)
    ]
    lost = {each["field"]: each["missing"] for each in found["round_trip"]}
    assert lost == {"dc_format": 2, "dc_type": 2, "dc_date": 1, "dc_identifier": 1}
    assert len(list(csv.DictReader(output.open()))) == 6
    assert (
        "Newly rejected: 1\n  2: No photos."
        in site.remote("impact", name, "--output", workbook).out
    )
    assert zipfile.is_zipfile(workbook)
    assert site.dev.harvest(set=name) == feed


def test_an_unsaved_edit_can_be_tried_and_weighed(site, name):
    site.records(
        name, RECORDS, {"id": "dc:title"}, harvest_filter=NEEDS_TITLE, transform=stylesheet("")
    )
    site.run(name)
    shown = site.remote("try", name)
    assert f"== rules/{name}-transform.xml\n<oai_dc:dc" in shown.out
    assert shown.out.endswith("1 would be published as River.\n")
    rejected = site.remote("try", name, "3")
    assert (rejected.status, rejected.out[-46:]) == (
        1,
        "3 is rejected at harvest_filter: Add a title.\n",
    )
    assert site.remote("try", name, "9").status == 2

    site.write(
        f"rules/{name}-same.xsl",
        stylesheet('<xsl:template match="dc:title/text()">Same</xsl:template>'),
    )
    edits = {f"rules/{name}-transform.xml": stylesheet(f'<xsl:include href="{name}-same.xsl"/>')}
    tried = site.api.post("harvester", "sources", name, "tries", record="2", edits=edits)
    assert tried["fields"]["dc_title"] == ["Same"]
    task = site.api.post("harvester", "impacts", source=name, edits=edits)
    found = site.api.get("harvester", "impacts", finish(site.api, "harvester", task)["id"])
    assert site.http.get(f"/api/v1/harvester/tests/{task['id']}").status_code == 404
    assert (found["ids_changed"], found["newly_rejected"]) == (1, 2)
    assert "the same published id" in found["examples"]["newly_rejected"][0]["after"]


def test_the_tests_of_a_sources_rules_run_on_an_edit(site, name):
    def tested(**edits):
        task = site.api.post("harvester", "tests", source=name, edits=edits)
        return site.api.get("harvester", "tests", finish(site.api, "harvester", task)["id"])

    site.records(name, RECORDS, harvest_filter=NEEDS_TITLE)
    rule, other = f"rules/{name}-harvest_filter.xml", site.write(f"rules/{name}.sch", NEEDS_TITLE)
    site.write(f"{name}.xml", dc("1", ""))
    for ending, path in (("own", rule), ("other", other)):
        case = f'name = "Untitled"\ninput = "{name}.xml"\nharvest_filter = "{path}"'
        expected = 'findings = ["title"]\nrejected = true'
        site.write(f"{name}-{ending}.test.toml", f"[[test]]\n{case}\n{expected}")
    assert tested() == {"files": 1, "passed": 1, "failed": 0, "pending": 0, "failures": []}
    [failure] = tested(**{rule: NEEDS_TITLE.replace('"dc:title"', '"true()"')})["failures"]
    assert (failure["file"], failure["name"]) == (f"{name}-own.test.toml", "Untitled")
    [failure] = tested(**{rule: "<torn"})["failures"]
    assert rule in failure["message"]
    assert (site.folder / rule).read_text() == NEEDS_TITLE
