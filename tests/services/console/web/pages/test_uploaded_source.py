"""The pages of a source that was added by uploading a spreadsheet."""

from types import SimpleNamespace

import pytest

from tests.support.names import unique_name
from tests.support.visitors import press, settled, words


@pytest.fixture(scope="module")
def uploaded(staff):
    """A spreadsheet that is saved as a source and run, with the pages that were shown."""
    name = unique_name("uploaded")
    sheet = {"file": (f"{name}.csv", "id,title\n1,Log cabin\n2,Nine patch\n")}
    preview = press(staff, staff.get("/add"), "Read the file", files=sheet)
    press(staff, preview, "Save the source", {"name": name, "harvest.id": "id"})
    run = settled(staff, press(staff, staff.get(f"/sources/{name}"), "Run"))
    return SimpleNamespace(name=name, preview=preview, run=run)


def test_an_uploaded_spreadsheet_is_previewed(uploaded):
    assert "Log cabin" in words(uploaded.preview)


def test_a_name_that_no_source_may_have_is_refused(staff, uploaded):
    assert "a/b" in words(press(staff, uploaded.preview, "Save the source", {"name": "a/b"}))


def test_the_page_of_a_run_counts_its_records(uploaded):
    assert "Published 2" in words(uploaded.run)


def test_a_note_is_added_to_a_run(staff, uploaded):
    assert "Seen by us" in words(press(staff, uploaded.run, "Add the note", {"text": "Seen by us"}))


def test_a_runs_report_of_fields_is_downloaded(staff, uploaded):
    assert "title" in staff.get(f"{uploaded.run.url}/reports/fields.csv").text


def test_records_are_reviewed_as_harvested(staff, uploaded):
    harvested = staff.get("/review", params={"source": uploaded.name, "env": "harvested"})
    assert "2 records as harvested" in words(settled(staff, harvested))


def test_the_workbench_starts_new_rules_and_tries_an_edit(staff, uploaded):
    page = staff.get(f"/sources/{uploaded.name}/workbench")
    page = press(staff, page, "Start it", {"step": "transform"})
    page = press(staff, page, "Start it", {"step": "mapping"})
    assert "It would be published" in words(page)
    assert "dc.title" in words(press(staff, page, "Try", {"text": '{"node_delim": "."}'}))
