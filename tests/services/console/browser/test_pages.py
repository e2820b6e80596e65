"""Every page, empty, full and in error, with markup wherever text can come from outside."""

import re

import pytest

from stook_console.web.rendering import link
from tests.support.hubs import dc, schematron, stylesheet
from tests.support.visitors import PASSWORD

pytestmark = pytest.mark.slow

MARKUP = """"'></textarea><img data-injected src=x onerror=alert(1)><script>alert(2)</script>"""
SCRIPT = "javascript:alert(3)//thumb.png"
FIELDS = ("title", "subject", "type", "rights", "relation", "date", "creator", "description")
QUOTING = schematron(
    '<assert id="title" test="dc:title">No title for <value-of select="dc:subject"/></assert>'
    '<report id="quote" role="warning" test="dc:rights"><value-of select="dc:rights"/></report>'
)
SHOWING_NO_PAGE = ("/output", ".{form}", "{alteration}")


def test_scenario_every_page_is_accessible_and_shows_markup_as_text(
    open_tab, new_site, page_routes
):
    site, tab = new_site, open_tab()

    def visit(name, address, text=""):
        tab.page.goto(address)
        tab.sees(text)
        tab.inspect(name)

    for name in ("", "add", "review", "fields", "publish", "tasks", "checker", "lineage"):
        visit(f"empty-{name or 'home'}", f"/{name}")
    visit("error", link("sources", "maps", "record", record=MARKUP), "maps")

    site.write("title.sch", QUOTING)
    rule_set = '[rule_sets.dc]\nrules = ["title.sch"]\n'
    site.write("hub.toml", (site.folder / "hub.toml").read_text() + rule_set)
    lost = f"lost {MARKUP}"
    records = [dc(text, **dict.fromkeys(FIELDS, text)) for text in (MARKUP, SCRIPT)]
    records += [dc(lost, "", subject=MARKUP), dc("3", subject=MARKUP.upper())]
    records += [dc("4", relation="https://thumbnails.example/4.png")]
    site.records("maps", records, harvest_filter=QUOTING, transform=stylesheet(""))
    site.source("all", organization=MARKUP, harvest={"kind": "sources", "sources": ["maps"]})
    site.write("sources/torn.toml", MARKUP)
    run = site.run("maps")["run"]
    site.api.post("harvester", "runs", run, "notes", text=MARKUP)
    site.promote("maps")
    site.http.get("/oai?verb=ListRecords&metadataPrefix=oai_dc", headers={"User-Agent": MARKUP})

    for name, address in {
        "home": "/",
        "run": f"/runs/{run}",
        "losses": f"/runs/{run}/records",
        "reached": f"/runs/{run}/reached/harvest",
        "findings": f"/runs/{run}/findings",
        "review": "/review",
        "values": "/fields/values?field=dc_subject",
        "record": link("sources", "maps", "record", record=MARKUP),
        "record-lost": link("sources", "maps", "record", record=lost),
        "workbench": link("sources", "maps", "workbench", record=lost),
        "crosswalk": link("sources", "maps", "crosswalk"),
        "feeds": "/feeds",
        "file": "/sources/torn/file",
    }.items():
        visit(name, address, MARKUP)
    visit("record-script", link("sources", "maps", "record", record=SCRIPT), SCRIPT)
    visit("review-mistake", link("review", q=f"({MARKUP}"))
    for path in ("fields", "lineage", "publish", "publish/history", "checker/dc", "sources/maps"):
        visit(path.replace("/", "-"), f"/{path}")
    visit("settings", "/sources/maps/settings")
    tab.press("Preview ten records")
    tab.sees(MARKUP)
    tab.inspect("settings-preview")

    site.records("maps", records[:1], {"id": "$harvested_id || '-new'"}, harvest_filter=QUOTING)
    site.run("maps")
    tab.page.goto("/publish/review?source=maps")
    tab.press("What will DPLA say?")
    tab.sees("DPLA would")
    tab.inspect("promotion-held")
    tab.tick("I have read the guard's objections")
    tab.press("Promote maps")
    tab.sees("forced")

    tab.page.goto("/tasks")
    tab.choose("As", "CSV")
    tab.press("Export")
    assert "onerror" in tab.download("Download")
    tab.inspect("task")
    tab.press("Remove it")
    visit("tasks", "/tasks", "DPLA preflight of maps")

    tab.page.goto("/checker")
    tab.attach("<b data-injected>.xml", records[2])
    tab.press("Check the file")
    tab.sees(MARKUP)
    tab.inspect("checker")

    tab.page.goto("/people")
    tab.fill("Name", "staff")
    tab.fill("Password", PASSWORD)
    tab.press("Add the user")
    tab.fill("Who or what it is for", MARKUP)
    tab.press("Issue the token")
    tab.inspect("token")
    tab.press("Revoke")
    visit("people", "/people", MARKUP)
    visit("account", "/account")
    tab.press("Sign out")
    tab.inspect("sign-in")

    assert tab.faults == []
    for path in page_routes["GET"]:
        pattern = re.sub(r"{\w+}", "[^/]+", path)
        is_seen = any(re.fullmatch(pattern, each) for each in tab.inspected)
        assert is_seen or path.endswith(SHOWING_NO_PAGE), path

    # The inspection does see faults.
    tab.page.evaluate("document.body.innerHTML = '<input data-injected>'")
    tab.page.evaluate("document.querySelector('input').style.minWidth = '500px'")
    tab.inspect("faulty")
    assert {each.split()[1] for each in tab.faults} == {"injected:", "label:", "scrolls"}
