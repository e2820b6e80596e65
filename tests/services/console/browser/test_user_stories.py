"""Scenarios: whole tasks done in a browser, with no terminal and no mouse."""

import pytest

from tests.support.hubs import NEEDS_TITLE, dc, schematron
from tests.support.provider import Item
from tests.support.visitors import PASSWORD

pytestmark = pytest.mark.slow

TITLE_OR_DATE = schematron('<assert id="title" test="dc:title | dc:date">Add a title.</assert>')
DROP = """([name, text]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], name));
    const drop = new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true});
    document.querySelector("main button").dispatchEvent(drop);
}"""


def test_scenario_a_new_user_adds_a_source_edits_its_rules_and_publishes_it(
    open_tab, new_site, provider
):
    new_site.write("rules/title.sch", NEEDS_TITLE)
    provider.items = [Item(f"m{n}", dc(f"m{n}", f"Map {n}"), ("maps",)) for n in range(3)]
    provider.items += [Item("bare", dc("bare", "", date="1900"), ("maps",))]
    provider.items += [Item("quilt", dc("quilt"), ("quilts",))]
    tab = open_tab()
    tab.page.goto("/")
    for key in ("Tab", "Enter", "Tab"):  # Past the menu, to the page's first control.
        tab.page.keyboard.press(key)
    assert tab.page.locator(":focus").inner_text() == "Add the first source"

    tab.follow("Add the first source")
    tab.fill("The feed's address", provider.url)
    tab.press("Look at the feed")
    tab.fill("Name", "maps")
    tab.tick("On maps")
    tab.choose("First check", "rules/title.sch")
    tab.press("Preview ten records")
    tab.sees("Map 0")
    tab.inspect("preview")
    tab.press("Save the source")
    tab.follow("Overview")
    tab.press("Run")
    tab.follow("Review for prod")
    tab.press("Promote maps")
    tab.sees("prod now has 3 records")

    tab.follow("maps")
    tab.page.get_by_role("group", name="Runs").get_by_role("link").first.press("Enter")
    tab.follow("1 rejected")
    tab.follow("bare")
    tab.sees("Rejected at the first check. Add a title.")
    tab.follow("Open in the workbench")
    tab.fill("The text of", "<schema")
    tab.sees("title.sch, line 1")
    tab.inspect("workbench-mistake")
    tab.fill("The text of", TITLE_OR_DATE)
    tab.sees("It would be published")
    tab.press("See the impact")
    tab.sees("0 newly rejected, 1 newly accepted")
    tab.press("Run the tests")
    tab.sees("No test in the hub is about this source's rules.")
    assert (new_site.folder / "rules/title.sch").read_text() == NEEDS_TITLE
    tab.press("Save and replay")
    assert (new_site.folder / "rules/title.sch").read_text() == TITLE_OR_DATE

    tab.follow("Review for prod")
    tab.press("What will DPLA say?")
    tab.sees("Of 4 records, DPLA would")
    tab.press("Promote maps")
    assert len(new_site.prod.live()) == 4
    tab.press("Roll back maps")
    tab.sees("prod now has 3 records")
    assert len(new_site.prod.live()) == 3
    assert tab.faults == []


def test_scenario_a_contributor_checks_files_and_staff_sign_in(open_tab, new_site):
    new_site.write("title.sch", NEEDS_TITLE)
    rule_set = '[rule_sets.dc]\ntitle = "Dublin Core"\nrules = ["title.sch"]\npublic = true\n'
    new_site.write("hub.toml", (new_site.folder / "hub.toml").read_text() + rule_set)
    new_site.api.post("console", "users", name="staff", role="admin", password=PASSWORD)
    tab = open_tab()
    tab.page.goto("/checker")
    tab.follow("Dublin Core")
    tab.sees("Add a title.")
    tab.follow("Check a file")
    tab.attach("map.xml", "<!-- A map -->\n" + dc("1", title=""))
    tab.press("Check the file")
    tab.sees("Line 2. Add a title.")
    assert "2,error,Add a title.,title" in tab.download("Download as CSV")
    tab.attach("torn.xml", "<a>\n<b></a>")
    tab.press("Check the file")
    tab.sees("ine 2")
    tab.inspect("checker-torn")
    tab.page.evaluate(DROP, ["corrected.xml", dc("1")])
    tab.press("Check the file")
    tab.sees("corrected.xml passes every rule.")

    tab.follow("Sign in")
    for password, outcome in [("a wrong guess", "is wrong"), (PASSWORD, "no sources yet")]:
        tab.fill("Name", "staff")
        tab.fill("Password", password)
        tab.press("Sign in")
        tab.sees(outcome)
    assert tab.faults == []
