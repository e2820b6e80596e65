"""What the commands say and do after a new hub's first run."""

import csv
import io
import shutil

import pytest

from tests.support.hubs import NEEDS_TITLE, Hub, counts, dc, stook


def rows(text):
    return list(csv.DictReader(io.StringIO(text, newline="")))


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    """A new hub after one run, which said `first.run`. A test that changes it takes a copy."""
    folder = tmp_path_factory.mktemp("first")
    assert stook("init", folder).status == 0
    hub = Hub(folder)
    hub.records("maps", [dc("1", "River"), dc("=1+1", title="")], harvest_filter=NEEDS_TITLE)
    hub.run = hub.stook("run")
    return hub


def test_the_run_says_what_it_rejected_and_what_to_do_next(first):
    assert first.run.status == 0
    assert "1 rejected (title): Add a title." in first.run.out
    assert f"stook promote maps --hub {first.folder}" in first.run.out


def test_the_status_says_that_the_source_awaits_promotion(first):
    assert first.stook("status").out.split()[-4:] == ["1", "-", "promote", "-"]


def test_the_report_of_rejections_has_the_reason_and_an_id_that_is_no_formula(first):
    [rejected] = rows(first.stook("report", "maps", "--kind", "rejected").out)
    assert (rejected["id"], rejected["reason"]) == ("'=1+1", "Add a title.")


def test_the_report_of_findings_is_written_to_a_file(first, tmp_path):
    first.stook("report", "maps", "--kind", "findings", "--output", tmp_path / "findings.csv")
    assert rows((tmp_path / "findings.csv").read_text())[0]["location"] == "/oai_dc:dc"


def test_the_report_of_fields_counts_rejected_records_too(first):
    assert first.stook("report", "maps", "--kind", "fields", "--json").lines[0]["records"] == 2


def test_scenario_the_source_is_promoted_replayed_without_its_file_and_unpublished(first, tmp_path):
    hub = Hub(shutil.copytree(first.folder, tmp_path / "hub"))
    assert hub.stook("promote", "maps", "--json").lines[0]["added"] == 1
    assert "maps    1             River" in hub.stook("search", "river", "--env", "prod").out

    (hub.folder / "data" / "maps.xml").unlink()
    hub.source("maps", harvest={"kind": "xml", "path": "data/maps.xml"})
    assert counts(hub.stook("replay", "maps", "--json").lines[0]) == {"published": 2}
    assert [r["published"] for r in hub.stook("status", "maps", "--json").lines] == [2, 1]
    hub.stook("unpublish", "maps", "--env", "dev")
    assert hub.stook("status").out.split()[-4:] == ["-", "1", "run", "-"]
