import pytest

from tests.support.hubs import NEEDS_TITLE, dc, stylesheet
from tests.support.names import unique_name
from tests.support.raw_api import finish

RECORDS = [
    dc("1", "River", type="map", format="jpeg", date="1900"),
    dc("2", "Hill", type="photo", format="tiff"),
    dc("3", "", type="map"),
    dc("4", "Lake", format="tiff"),
]


@pytest.fixture(scope="module")
def source(site):
    name = unique_name("tried")
    site.records(
        name, RECORDS, {"id": "dc:title"}, harvest_filter=NEEDS_TITLE, transform=stylesheet("")
    )
    site.run(name)
    return name


@pytest.fixture(scope="module")
def edits(site, source):
    """An unsaved edit that gives every record the same title, and so the same published id."""
    same = stylesheet('<xsl:template match="dc:title/text()">Same</xsl:template>')
    site.write(f"rules/{source}-same.xsl", same)
    return {f"rules/{source}-transform.xml": stylesheet(f'<xsl:include href="{source}-same.xsl"/>')}


def test_stook_try_shows_each_step_of_the_first_record(site, source):
    shown = site.remote("try", source)
    assert f"== rules/{source}-transform.xml\n<oai_dc:dc" in shown.out
    assert shown.out.endswith("1 would be published as River.\n")


def test_stook_try_says_why_a_record_is_rejected(site, source):
    rejected = site.remote("try", source, "3")
    assert rejected.status == 1
    assert rejected.out[-46:] == "3 is rejected at harvest_filter: Add a title.\n"


def test_stook_try_refuses_an_unknown_record(site, source):
    assert site.remote("try", source, "9").status == 2


def test_an_unsaved_edit_is_tried_on_one_record(site, source, edits):
    tried = site.api.post("harvester", "sources", source, "tries", record="2", edits=edits)
    assert tried["fields"]["dc_title"] == ["Same"]


@pytest.fixture(scope="module")
def impact_task(site, source, edits):
    task = site.api.post("harvester", "impacts", source=source, edits=edits)
    return finish(site.api, "harvester", task)


def test_an_unsaved_edit_is_tried_on_every_record(site, impact_task):
    found = site.api.get("harvester", "impacts", impact_task["id"])
    assert (found["ids_changed"], found["newly_rejected"]) == (1, 2)
    assert "the same published id" in found["examples"]["newly_rejected"][0]["after"]


def test_a_task_is_not_found_as_a_task_of_another_kind(site, impact_task):
    assert site.http.get(f"/api/v1/harvester/tests/{impact_task['id']}").status_code == 404
