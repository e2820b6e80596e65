import csv
import zipfile
from types import SimpleNamespace

import pytest

from tests.support.hubs import NEEDS_TITLE, dc, schematron, stylesheet
from tests.support.names import unique_name

RECORDS = [
    dc("1", "River", type="map", format="jpeg", date="1900"),
    dc("2", "Hill", type="photo", format="tiff"),
    dc("3", "", type="map"),
    dc("4", "Lake", format="tiff"),
]
DROPS_FORMAT = '<xsl:template match="dc:format"/>'


@pytest.fixture(scope="module")
def impact(site, tmp_path_factory):
    """`stook impact` on a source whose filter and transform were edited after its run."""
    name = unique_name("impact")
    publish = {"id": "$source || dc:identifier"}
    site.records(
        name, RECORDS, publish, harvest_filter=NEEDS_TITLE, transform=stylesheet(DROPS_FORMAT)
    )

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

    output = tmp_path_factory.mktemp("impact") / "changes.csv"
    [found] = site.remote("impact", name, "--reverse", reverse, "--output", output, "--json").lines
    return SimpleNamespace(name=name, found=found, output=output, feed_before=feed)


def test_a_source_that_was_never_run_has_no_impact_to_show(site, name):
    site.records(name, RECORDS)
    assert "no run to compare with" in site.remote("impact", name).err


def test_records_are_counted_by_what_an_edit_does_to_them(impact):
    found = impact.found
    sums = ("records", "unchanged", "changed", "newly_rejected", "newly_accepted", "ids_changed")
    assert [found[key] for key in sums] == [4, 1, 1, 1, 1, 1]


def test_changes_are_grouped_by_field_and_kind(impact):
    found = impact.found
    assert {
        (each["field"], each["kind"]): each["examples"][0]["after"] for each in found["fields"]
    } == {
        ("dc_date", "attributes"): ['when="then"'],
        ("dc_identifier", "changed"): ["1a"],
        ("dc_type", "changed"): ["MAP"],
    }


def test_a_changed_id_is_shown(impact):
    assert impact.found["examples"]["ids_changed"][0]["after"] == f"oai:test:{impact.name}1a"


def test_fields_that_the_transform_does_not_use_are_listed(impact):
    assert [(each["field"], each["values"]) for each in impact.found["unused_fields"]] == [
        ("dc_format", 2)
    ]


def test_a_reverse_transform_shows_what_a_round_trip_loses(impact):
    lost = {each["field"]: each["missing"] for each in impact.found["round_trip"]}
    assert lost == {"dc_format": 2, "dc_type": 2, "dc_date": 1, "dc_identifier": 1}


def test_every_change_is_written_to_a_csv_file(impact):
    assert len(list(csv.DictReader(impact.output.open()))) == 6


def test_a_summary_is_printed_while_the_changes_go_to_a_workbook(site, impact, tmp_path):
    name, workbook = impact.name, tmp_path / "changes.xlsx"
    assert (
        "Newly rejected: 1\n  2: No photos."
        in site.remote("impact", name, "--output", workbook).out
    )
    assert zipfile.is_zipfile(workbook)


def test_showing_the_impact_publishes_nothing(site, impact):
    assert site.dev.harvest(set=impact.name) == impact.feed_before
