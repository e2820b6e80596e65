"""Scenarios: a contributor's records reach DPLA's form with no code and no terminal."""

import pytest
from playwright.sync_api import expect

from tests.support.hubs import dc
from tests.support.provider import Item
from tests.support.tabs import THUMBNAILS, Tab
from tests.support.visitors import PASSWORD

pytestmark = pytest.mark.slow

SHEET = f"""\
Main Street postcards, inventory of 2019;;;;;;;
Acc. no.;What we call it;Web page;Picture;When made;Kind of thing;Key words;Donor phone
1;The mill in winter;https://example.org/1;{THUMBNAILS}1.jpg;ca. 1920;Postcard;Mills|Rivers;555-0101
2;Covered bridge;https://example.org/2;{THUMBNAILS}2.jpg;May 4, 1923;Photograph;Bridges|Rivers;
3;Depot <b>fire</b>;https://example.org/3;{THUMBNAILS}3.jpg;1930s;Doodad;Fires|rivers;555-0102
"""
NOT_EVALUATED = "Copyright Not Evaluated"
STATEMENT = "For records with no rights"


def add_sheet(tab):
    tab.page.goto("/")
    tab.follow("Add the first source")
    tab.attach("postcards.csv", SHEET)
    tab.press("Read the file")
    tab.fill("Organization", "Millbrook Historical Society")
    tab.press("Save the source")


def choose_source(tab, label, start):
    menu = tab.page.get_by_role("combobox", name=f"{label} comes from", exact=True)
    menu.focus()
    menu.select_option(menu.locator("option", has_text=start).last.get_attribute("value"))
    return menu


def passes_the_preflight(tab, records):
    tab.follow("Review for prod")
    tab.press("What will DPLA say?")
    tab.sees(f"Of {records} records, DPLA would reject 0")


def test_scenario_a_messy_spreadsheet_is_mapped_and_corrected(open_tab):
    tab = open_tab()
    add_sheet(tab)
    tab.sees("DPLA would accept 0 of 3 records")
    assert tab.page.get_by_label(STATEMENT).input_value() == ""
    tab.inspect("crosswalk-suggested")
    for label, column in [("Title", "call"), ("Type", "Kind"), ("Subject", "Key")]:
        choose_source(tab, label, column)
    subject = tab.page.get_by_role("group", name="Subject")
    subject.locator("summary").press("Enter")
    subject.get_by_label("Split values at").select_option("Bar |")
    choose_source(tab, "Link to the item", "example.org")
    tab.page.get_by_label(STATEMENT).select_option(NOT_EVALUATED)
    thumbnail = choose_source(tab, "Thumbnail", "Picture")
    tab.sees("DPLA would accept 3 of 3 records")
    expect(thumbnail).to_be_focused()
    expect(tab.page.locator("body")).to_have_attribute("data-results", "current", timeout=30_000)
    first = tab.page.locator("#shown h3").inner_text()
    tab.page.get_by_role("button", name="Next record").press("Enter")
    expect(tab.page.locator("#shown h3")).not_to_have_text(first, timeout=30_000)
    expect(tab.page.get_by_role("button", name="Next record")).to_be_focused()
    tab.inspect("crosswalk-mapped")
    tab.press("Save and run")
    tab.sees("1 value not recognised")
    tab.inspect("run-with-crosswalk")

    tab.follow("1 value not recognised")
    tab.fill("Replace Doodad by", "Whatsit")
    tab.press("Replace")
    tab.sees("does not recognise")
    tab.fill("Replace Doodad by", "Image")
    tab.press("Replace")
    tab.sees("From the next replay or run")
    tab.inspect("fields-corrected")
    tab.follow("dc_subject")
    tab.unfold("Fires")
    tab.inspect("values-to-correct")
    tab.press("Replace “rivers” by “Rivers”")
    tab.press("Replay postcards")
    passes_the_preflight(tab, 3)
    tab.page.goto("/fields/values?source=postcards&field=dc_subject")
    tab.sees("No two values differ")
    tab.page.goto("/fields?source=postcards")
    expect(tab.page.locator("#unrecognised")).to_have_count(0)
    assert tab.faults == []


def test_scenario_a_contentdm_feed_is_mapped(open_tab, new_site, provider):
    def item(number):
        address = f"{THUMBNAILS}cdm/ref/collection/maps/id/{number}"
        xml = dc(address, f"Map {number}", date="1901", type="Maps", subject="Rivers; Roads")
        return Item(f"oai:thumbnails.example:maps/{number}", xml, ("maps",))

    provider.items = [item(number) for number in range(3)]
    tab = open_tab()
    tab.page.goto("/add")
    tab.fill("The feed's address", provider.url)
    tab.press("Look at the feed")
    tab.fill("Organization", "Millbrook Library")
    tab.press("Save the source")
    assert tab.page.get_by_label("Platform").input_value() == "contentdm"
    tab.choose(STATEMENT, NOT_EVALUATED)
    tab.sees("DPLA would accept 3 of 3 records")
    assert tab.page.locator("#shown img").get_attribute("src").startswith(THUMBNAILS)
    tab.inspect("crosswalk-contentdm")

    # A reply that is late, or never comes, leaves no verdict in view.
    verdict, held = tab.page.locator("#verdict"), []
    tab.page.route("**/crosswalk", lambda route: held.append(route))
    with tab.page.expect_request("**/crosswalk"):
        tab.choose(STATEMENT, "No statement")
    expect(verdict).to_be_hidden()
    with tab.page.expect_request("**/crosswalk"):
        tab.choose(STATEMENT, NOT_EVALUATED)
    tab.page.wait_for_timeout(100)
    held[1].fulfill(body="")
    tab.sees("Your last change has not been checked")
    with tab.page.expect_response("**/crosswalk"):
        held[0].continue_()
    expect(verdict).to_be_hidden()
    tab.page.unroute("**/crosswalk")

    # The hub's first user ends the visit. The choices outlast signing in again.
    new_site.api.post("console", "users", name="staff", role="admin", password=PASSWORD)
    tab.page.get_by_role("button", name="Try again").press("Enter")
    tab.sees("You are signed out")
    tab.inspect("crosswalk-signed-out")
    other = Tab(tab.page.context.new_page())
    other.page.goto("/sign-in")
    other.fill("Name", "staff")
    other.fill("Password", PASSWORD)
    other.press("Sign in")
    tab.page.get_by_role("button", name="Try again").press("Enter")
    expect(verdict).to_be_visible(timeout=30_000)

    tab.press("Edit as text")
    tab.inspect("crosswalk-as-text")
    tab.press("Save and run")
    passes_the_preflight(tab, 3)
    assert tab.faults == []
