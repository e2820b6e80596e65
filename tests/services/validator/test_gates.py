import pytest

from tests.support.hubs import NEEDS_TITLE, counts, dc, schematron, stylesheet
from tests.support.names import unique_name

DROP_DATES = stylesheet('<xsl:template match="dc:date"/>')
FRAGILE = schematron('<assert test="xs:integer(dc:date) gt 0">Too early.</assert>')


@pytest.fixture(scope="module")
def run(site):
    """A run with a filter that has rules of each severity, and a report that has an error."""
    name = unique_name("gates")
    strict = schematron(
        '<assert id="title" test="dc:title">Add a title.</assert>'
        '<assert id="type" test="dc:type" role="error">Add a type.</assert>'
        '<assert id="date" test="dc:date" role="warning">Add a date.</assert>'
        '<assert id="note" test="dc:description" role="info">Say more.</assert>'
    )
    report = schematron('<assert id="rights" test="dc:rights">Add rights.</assert>')
    records = [dc("good", type="Text"), dc("bad", title="", date="1900", description="More")]
    site.records(name, records, harvest_filter=strict, transform_report=report)
    return site.run(name)


def test_only_a_filters_errors_reject(run):
    assert counts(run) == {"published": 1, "rejected": 1}


def test_a_rejection_names_every_rule_that_caused_it(site, run):
    [loss] = site.losses(run)
    assert loss == {
        "id": "bad",
        "fate": "rejected",
        "step": "harvest_filter",
        "cause": "title, type",
        "reason": "Add a title; Add a type.",
    }


def test_findings_of_every_severity_are_listed_with_their_gate(site, run):
    findings = site.listed("validator", run, "findings")
    assert [(f["id"], f["gate"], f["rule"], f["severity"]) for f in findings] == [
        ("bad", "harvest", "title", "error"),
        ("bad", "harvest", "type", "error"),
        ("good", "harvest", "date", "warning"),
        ("good", "harvest", "note", "info"),
        ("good", "transform", "rights", "error"),
    ]


def test_a_record_is_kept_as_the_gate_saw_it(site, run):
    [seen] = site.api.get("validator", "runs", run["run"], "checked", gate="harvest", record="bad")
    assert "1900" in seen["xml"]


def test_a_rule_that_raises_in_a_filter_fails_the_record(site, name):
    site.records(name, [dc("1", date="1900"), dc("2", date="unknown")], harvest_filter=FRAGILE)
    assert counts(site.run(name)) == {"published": 1, "failed": 1}


def test_a_rule_that_raises_in_a_report_is_only_a_finding(site, name):
    site.records(name, [dc("1", date="1900"), dc("2", date="unknown")], harvest_report=FRAGILE)
    run = site.run(name)
    assert counts(run) == {"published": 2}
    [finding] = site.listed("validator", run, "findings")
    assert (finding["id"], finding["rule"]) == ("2", "rule-error")


@pytest.fixture(scope="module")
def two_batches(site):
    name = unique_name("batches")
    records = [dc(f"r{n}", title=n % 3 and "T", date=n % 2 and "1900") for n in range(600)]
    site.records(name, records, harvest_filter=NEEDS_TITLE, transform=DROP_DATES)
    return site.run(name)


def test_fields_are_counted_at_both_gates_over_all_batches(site, two_batches):
    fields = site.api.each("validator", "runs", two_batches["run"], "fields", limit=2)
    assert [(f["gate"], f["field"], f["records"], f["missing"]) for f in fields] == [
        ("harvest", "dc_date", 300, 300),
        ("harvest", "dc_identifier", 600, 0),
        ("harvest", "dc_title", 400, 200),
        ("transform", "dc_identifier", 400, 0),
        ("transform", "dc_title", 400, 0),
    ]


def test_causes_of_losses_are_counted_over_all_batches(site, two_batches):
    [cause] = site.api.get("validator", "runs", two_batches["run"], "causes")
    assert (cause["cause"], cause["records"]) == ("title", 200)
