import csv
import io
import zipfile

import pytest
from lxml import etree

from tests.support.hubs import NEEDS_TITLE, dc, schematron, stylesheet

DATED = schematron('<assert id="date" role="warning" test="dc:date">Add a date.</assert>')
SHAPING = stylesheet(
    "<xsl:template match=\"/*[dc:type = 'drop']\"/>"
    '<xsl:template match="dc:type"><dc:type>Mapped <xsl:value-of select="."/></dc:type>'
    "</xsl:template>"
)


@pytest.fixture(scope="module")
def runs(site):
    """Two runs of one source. The first has a single record, which lacks only a date."""
    records = [
        dc("1", type="map", source="a"),
        dc("2", "", type="=untitled"),
        dc("3", type="drop"),
        dc("4", type="twin", source="a", date=1900),
        dc("5", type="x" * 40_000, source="b"),
    ]
    rules = {"harvest_filter": NEEDS_TITLE, "transform": SHAPING, "transform_report": DATED}
    made = []
    for some in (records[:1], records):
        site.records("reported", some, {"id": "$source || dc:source"}, **rules)
        made.append(site.run("reported")["run"])
    return made


def report(site, *arguments):
    return site.remote("report", "reported", *arguments)


def test_chosen_fields_stand_beside_findings_and_lost_records(site, runs, tmp_path):
    lost = csv.DictReader(io.StringIO(report(site, "--field", "dc_type").out))
    assert [(row["id"], row["step"], row["dc_type"]) for row in lost] == [
        ("2", "harvest_filter", "'=untitled"),
        ("3", "transform", "drop"),
        ("4", "index", "Mapped twin"),
    ]
    report(site, "--kind", "findings", "--field", "dc_type", "--output", tmp_path / "a.xlsx")
    sheet = etree.XML(zipfile.ZipFile(tmp_path / "a.xlsx").read("xl/worksheets/sheet1.xml"))
    *short, long = ["".join(row[-1].itertext()) for row in sheet.iter("{*}row")]
    assert short == ["dc_type", "=untitled", "Mapped map"]
    assert (len(long), long.endswith("a CSV file has all of it]")) == (32_767, True)
    assert 'Did you mean "dc_type"?' in report(site, "--field", "dc_typ").err
    assert "findings only" in report(site, "--kind", "fields", "--field", "dc_type").err


def test_findings_are_counted_by_rule_from_run_to_run(site, runs):
    trend = report(site, "--kind", "trend", "--json").lines
    assert [(row["rule"], row["run"], row["findings"], row["change"]) for row in trend] == [
        ("title", runs[0], 0, None),
        ("title", runs[1], 1, 1),
        ("date", runs[0], 1, None),
        ("date", runs[1], 2, 1),
    ]
    commonest = site.api.get("validator", "runs", runs[1], "rules")[0]
    assert [commonest[key] for key in ("records", "record", "message")] == [2, "1", "Add a date."]


def test_lists_are_filtered(site, runs):
    def ids(name, **only):
        return [each["id"] for each in site.api.each("validator", "runs", runs[1], name, **only)]

    assert ids("losses", step="transform") == ["3"]
    assert ids("losses", fate="rejected", cause="title") == ["2"]
    assert ids("losses", fate="failed") == []
    assert ids("findings", rule="date", limit=1) == ids("findings", gate="transform") == ["1", "5"]
    assert ids("findings", severity="error") == ids("findings", record="2") == ["2"]
