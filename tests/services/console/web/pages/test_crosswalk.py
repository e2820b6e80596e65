"""The crosswalk page, as a browser without JavaScript uses it."""

import threading
import tomllib

import pytest

from stook_cleaners.rights import clean_rights
from stook_console.web.crosswalk_choices import PLATFORMS, RIGHTS_NAMES
from stook_rules.crosswalk.loader import PROFILES
from tests.support.hubs import stylesheet
from tests.support.provider import items
from tests.support.visitors import press, words

SHEET = "Number,Name,Page,Kind\n1,Mill,https://example.org/1,Map\n2,Dam,https://example.org/2,Map\n"
LINK = """link = { from = "Page", match = '^https' }  # Only these.\n"""
TEXT = f'[fields]\ntitle = "Name"\n{LINK}'
STATEMENT = {"rights_uri.default": "http://rightsstatements.org/vocab/CNE/1.0/"}
UPDATE = "Update the preview"


@pytest.fixture
def opened(site, staff, name):
    """Writes a source with these transforms, and gives its crosswalk page."""

    def open_page(path=f"data/{name}.csv", **transforms):
        site.write(f"data/{name}.csv", SHEET)
        paths = [site.write(f"rules/{name}.{end}", text) for end, text in transforms.items()]
        harvest = {"kind": "table", "path": path, "id": "Number"}
        site.source(name, harvest=harvest, rules={"transform": paths})
        return staff.get(f"/sources/{name}/crosswalk")

    return open_page


@pytest.fixture
def file(site, name):
    return site.folder / f"rules/{name}.toml"


def test_every_built_in_profile_is_offered():
    assert sorted(PLATFORMS) == PROFILES


def test_each_statement_has_the_name_that_the_cleaner_knows_it_by():
    assert {uri: [uri] for uri in RIGHTS_NAMES} == {
        uri: clean_rights(name) for uri, name in RIGHTS_NAMES.items()
    }


def test_a_change_is_checked_but_not_saved(staff, opened, file):
    page = words(press(staff, opened(toml=TEXT), UPDATE, STATEMENT))
    assert "DPLA would accept 2 of 2 records These are all the records" in page
    assert file.read_text() == TEXT


def test_a_save_keeps_a_rule_that_the_form_cannot_show(staff, opened, file):
    press(staff, opened(toml=TEXT), "Save", {"title.sources": ["Name", "Kind"]})
    assert file.read_text() == f'[fields]\ntitle = ["Name", "Kind"]\n{LINK}'


def test_an_untouched_form_changes_nothing_of_a_profile(staff, opened, file):
    press(staff, opened(toml='profile = "contentdm"\n'), "Save")
    assert file.read_text() == 'profile = "contentdm"\n'


def test_saving_twice_is_harmless(staff, opened):
    page = opened()
    for _ in range(2):
        assert "The crosswalk is saved." in words(press(staff, page, "Save", STATEMENT))


def test_a_stale_page_is_refused_and_keeps_the_work(staff, opened, file):
    page = opened(toml=TEXT)
    file.write_text(theirs := TEXT + 'type = "Kind"\n')
    refused = press(staff, page, "Save", STATEMENT)
    assert "Nothing was saved" in words(refused)
    assert file.read_text() == theirs
    version = refused.text.partition('name="overwrite" value="')[2].partition('"')[0]
    press(staff, refused, "Save", {"overwrite": version})
    assert "rights_uri" in tomllib.loads(file.read_text())["fields"]


def test_a_mistake_is_not_saved_and_can_be_undone_in_the_form(staff, opened, file):
    wrong = {"type.value": "Doodad", "type.clean": '["type"]'}
    refused = press(staff, opened(toml=TEXT), "Save", wrong)
    assert "Nothing was saved" in words(refused)
    assert "DPLA would accept" not in words(refused)
    press(staff, refused, "Save", {"type.value": "Map"})
    assert 'value = "Map"' in file.read_text()


def test_a_stylesheet_is_replaced_only_when_asked(site, staff, opened, name):
    refused = press(staff, opened(xsl=stylesheet("")), "Save")
    assert "tick the box below" in words(refused)
    press(staff, refused, "Save", {"replace": "yes"})
    assert ".xsl" not in (site.folder / f"sources/{name}.toml").read_text()


def test_the_text_has_the_changes_of_the_form(staff, opened):
    page = press(staff, opened(toml=TEXT), "Edit as text", {"type.sources": "Kind"})
    assert 'type = "Kind"' in words(page)


def test_a_source_that_cannot_be_read_says_so(opened):
    assert "could not read this source's records" in words(opened("data/gone.csv"))


def test_a_value_is_tried_with_a_cleaner(staff, opened):
    page = press(staff, opened(toml=TEXT), "Clean it", {"sample": "French", "cleaner": "language"})
    assert "It becomes fra" in words(page)


def test_during_a_run_it_is_saved_and_no_run_is_started(site, staff, name, provider):
    provider.items, release = items(1), threading.Event()
    site.source(name, harvest={"kind": "oai", "url": provider.url})
    page = staff.get(f"/sources/{name}/crosswalk")
    provider.fault = lambda *_: release.wait(60) and None
    run = site.start(name)
    try:
        said = words(press(staff, page, "Save and run"))
    finally:
        release.set()
    assert "The crosswalk is saved. No run was started" in said
    site.finish(run)


def test_rules_outside_the_hub_can_be_tried_but_not_saved(site, staff, name, tmp_path):
    harvest = {"kind": "table", "path": site.write(f"data/{name}.csv", SHEET)}
    site.source(name, harvest=harvest, rules={"repository": str(tmp_path)})
    page = words(staff.get(f"/sources/{name}/crosswalk"))
    assert ("but not save them" in page, "Save and run" in page) == (True, False)


def test_a_crosswalk_that_only_cleans_does_not_seem_to_empty_the_other_fields(opened):
    page = words(opened(toml='output = "keep"\n[fields]\ntype = { clean = "type" }\n'))
    assert ("Left as it is" in page, "No values" in page) == (True, False)
