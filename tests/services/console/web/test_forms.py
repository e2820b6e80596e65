"""The forms that the days in the browser do not use."""

import threading
import tomllib

import pytest
from lxml import html

from tests.support.hubs import NEEDS_TITLE, dc
from tests.support.processes import wait_for
from tests.support.provider import items
from tests.support.visitors import Visitor, words


@pytest.fixture
def staff(site):
    with Visitor(site) as visitor:
        visitor.follow_redirects = True
        yield visitor


def press(visitor, page, button, typed=(), files=None):
    """Send a page's form as a browser would."""
    [control, *_] = html.fromstring(page.text).xpath("//button[normalize-space()=$b]", b=button)
    form = next(control.iterancestors("form"))
    fields = {name: [] for name, _ in form.form_values()}
    for name, value in [*form.form_values(), (control.get("name"), control.get("value"))]:
        if name:
            fields.setdefault(name, []).append(value)
    address = control.get("formaction") or form.action
    return visitor.post(address, data=fields | dict(typed), files=files)


def settled(visitor, page):
    return wait_for(lambda: "data-poll" not in (now := visitor.get(page.url)).text and now)


def test_a_spreadsheet_is_uploaded_run_published_and_withdrawn(site, staff, name):
    sheet = {"file": (f"{name}.csv", "id,title\n1,Log cabin\n2,Nine patch\n")}
    page = press(staff, staff.get("/add"), "Read the file", files=sheet)
    assert "Log cabin" in words(page)
    assert "a/b" in words(press(staff, page, "Save the source", {"name": "a/b"}))
    page = press(staff, page, "Save the source", {"name": name, "harvest.id": "id"})
    page = settled(staff, press(staff, page, "Run"))
    assert "Published 2" in words(page)
    assert "Seen by us" in words(press(staff, page, "Add the note", {"text": "Seen by us"}))
    assert "title" in staff.get(f"{page.url}/reports/fields.csv").text
    harvested = staff.get("/review", params={"source": name, "env": "harvested"})
    assert "2 records as harvested" in words(settled(staff, harvested))

    page = press(staff, staff.get(f"/sources/{name}/workbench"), "Start it", {"step": "transform"})
    page = press(staff, page, "Start it", {"step": "mapping"})
    assert "It would be published" in words(page)
    assert "dc.title" in words(press(staff, page, "Try", {"text": '{"node_delim": "."}'}))
    press(staff, staff.get(f"/publish/review?source={name}"), f"Promote {name}")
    subset = {"key": name, "sources": name}
    assert f"/oai/subset/{name}" in words(
        press(staff, staff.get("/feeds"), "Save the subset", subset)
    )
    page = press(staff, staff.get(f"/feeds?edit={name}"), "Remove it")
    assert f"/oai/subset/{name}" not in words(page)
    site.api.post("indexer", "environments", "dev", "withdrawals", sources=[name])
    page = staff.get("/publish")
    assert f"{name} not in dev" in words(page)
    assert f"Withdrawn: {name}" in words(press(staff, page, f"Withdraw {name}"))
    assert f"{name} withdrawn" in words(staff.get(f"/publish/history?source={name}"))


def test_a_feed_is_harvested_in_full_and_run_with_all_that_follows(site, staff, name, provider):
    def last_run(source):
        return site.finish(site.api.get("harvester", "sources", source)["last_run"]["run"])

    provider.items, provider.deleted_record = items(2), "persistent"
    site.source(name, harvest=provider.harvest())
    site.source(f"{name}-all", harvest={"kind": "sources", "sources": [name]})
    site.run(name)
    page = staff.get(f"/sources/{name}")

    shown = press(staff, page, "Run with all that follows")
    assert last_run(f"{name}-all")["published"] == 2
    assert shown.url.path == f"/runs/{last_run(name)['run']}"
    assert last_run(name)["since"]

    press(staff, page, "Harvest in full")
    assert (last_run(name)["since"], last_run(name)["fetched"]) == (None, 2)
    first, second = site.api.post("harvester", "sources", name, "downstream-runs", full=True)
    assert (site.finish(second["run"])["status"], site.status(first["run"])["since"]) == (
        "done",
        None,
    )


def test_a_source_may_refuse_the_hubs_automatic_promotion(site, staff, name):
    site.records(name, [dc("1")])
    file = site.folder / "sources" / f"{name}.toml"
    for answer, written in (
        ("no", {"auto_promote": False}),
        ("yes", {"auto_promote": True}),
        ("", {}),
    ):
        page = staff.get(f"/sources/{name}/settings")
        press(staff, page, "Save the source", {"publish.auto_promote": answer})
        press(staff, staff.get(page.url), "Save the source")
        assert tomllib.loads(file.read_text())["publish"] == written


def test_edits_keep_comments_and_overwrite_nobodys_work(site, staff, name):
    site.records(name, [dc("1")], harvest_filter=NEEDS_TITLE)
    file = site.folder / "sources" / f"{name}.toml"
    site.write(f"sources/{name}.toml", f"# Ask the archivist first.\n{file.read_text()}")
    before = file.read_text()
    page = staff.get(f"/sources/{name}/settings")
    assert "cron" in words(press(staff, page, "Save the source", {"schedule": "often"}))
    press(staff, page, "Save the source", {"organization": "The museum"})
    assert file.read_text() == before.replace(f"The {name} library", "The museum")
    late = press(staff, page, "Save the source", {"organization": "The school"})
    assert 'role="alert"' in late.text

    page = staff.get(f"/sources/{name}/file")
    assert "line 1" in words(press(staff, page, "Save the file", {"text": "[torn"}))
    assert tomllib.loads(file.read_text())["organization"] == "The museum"
    press(staff, page, "Save the file", {"text": before})
    assert file.read_text() == before

    page = press(staff, staff.get(f"/sources/{name}/workbench"), "Save", {"text": "<torn"})
    assert "Mend the mistake below first." in words(page)
    assert (site.folder / f"rules/{name}-harvest_filter.xml").read_text() == NEEDS_TITLE


def test_a_run_is_stopped(site, staff, name, provider):
    released = threading.Event()
    provider.fault = lambda *_: released.wait(60) and None
    site.source(name, harvest=provider.harvest())
    page = press(staff, press(staff, staff.get(f"/sources/{name}"), "Run"), "Stop")
    released.set()
    assert f"Run of {name} stopped" in words(settled(staff, page))


def test_a_source_is_copied_renamed_and_deleted(site, staff, name):
    def files():
        return {each.stem for each in site.folder.glob(f"sources/{name}*")}

    site.records(name, [dc("1")])
    page = press(staff, staff.get(f"/sources/{name}"), "Add the note", {"text": "On loan"})
    assert "On loan" in words(page)
    press(staff, page, "Copy", {"text": f"{name}-2"})
    settled(staff, press(staff, page, "Rename", {"text": f"{name}-3"}))
    assert files() == {f"{name}-2", f"{name}-3"}
    for each in files():
        settled(staff, press(staff, staff.get(f"/sources/{each}"), "Delete the source"))
    assert files() == set()
