import csv
import io
import zipfile
from functools import partial

import pytest
from lxml import etree

from tests.support.hubs import NEEDS_TITLE, dc, schematron, stylesheet
from tests.support.names import unique_name

DATED = schematron('<assert id="date" role="warning" test="dc:date">Add a date.</assert>')
SHAPING = stylesheet(
    "<xsl:template match=\"/*[dc:type = 'drop']\"/>"
    '<xsl:template match="dc:type"><dc:type>Mapped <xsl:value-of select="."/></dc:type>'
    "</xsl:template>"
)


@pytest.fixture(scope="module")
def source(site):
    """A new name for each back end."""
    return unique_name("reported")


@pytest.fixture(scope="module")
def runs(site, source):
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
        site.records(source, some, {"id": "$source || dc:source"}, **rules)
        made.append(site.run(source)["run"])
    return made


@pytest.fixture
def report(site, source, runs):
    return partial(site.remote, "report", source)


def test_chosen_fields_stand_beside_lost_records(report):
    lost = csv.DictReader(io.StringIO(report("--field", "dc_type").out))
    assert [(row["id"], row["step"], row["dc_type"]) for row in lost] == [
        ("2", "harvest_filter", "'=untitled"),
        ("3", "transform", "drop"),
        ("4", "index", "Mapped twin"),
    ]


def test_chosen_fields_stand_beside_findings_and_are_cut_to_fit_a_workbook(report, tmp_path):
    report("--kind", "findings", "--field", "dc_type", "--output", tmp_path / "a.xlsx")
    sheet = etree.XML(zipfile.ZipFile(tmp_path / "a.xlsx").read("xl/worksheets/sheet1.xml"))
    *short, long = ["".join(row[-1].itertext()) for row in sheet.iter("{*}row")]
    assert short == ["dc_type", "=untitled", "Mapped map"]
    assert (len(long), long.endswith("a CSV file has all of it]")) == (32_767, True)


def test_for_an_unknown_field_the_nearest_is_suggested(report):
    assert 'Did you mean "dc_type"?' in report("--field", "dc_typ").err


def test_fields_cannot_be_chosen_for_other_kinds_of_report(report):
    assert "findings only" in report("--kind", "fields", "--field", "dc_type").err


def test_findings_are_counted_by_rule_from_run_to_run(report, runs):
    trend = report("--kind", "trend", "--json").lines
    assert [(row["rule"], row["run"], row["findings"], row["change"]) for row in trend] == [
        ("title", runs[0], 0, None),
        ("title", runs[1], 1, 1),
        ("date", runs[0], 1, None),
        ("date", runs[1], 2, 1),
    ]


def test_the_commonest_rule_comes_first_with_an_example(site, runs):
    commonest = site.api.get("validator", "runs", runs[1], "rules")[0]
    assert [commonest[key] for key in ("records", "record", "message")] == [2, "1", "Add a date."]


@pytest.fixture
def ids(site, runs):
    def ids(name, **only):
        return [each["id"] for each in site.api.each("validator", "runs", runs[1], name, **only)]

    return ids


def test_losses_are_filtered_by_step_fate_and_cause(ids):
    assert ids("losses", step="transform") == ["3"]
    assert ids("losses", fate="rejected", cause="title") == ["2"]
    assert ids("losses", fate="failed") == []


def test_findings_are_filtered_by_rule_gate_severity_and_record(ids):
    assert ids("findings", rule="date", limit=1) == ids("findings", gate="transform") == ["1", "5"]
    assert ids("findings", severity="error") == ids("findings", record="2") == ["2"]
