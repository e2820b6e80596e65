from stook_client.client import Client
from tests.support.hubs import NEEDS_TITLE, dc
from tests.support.visitors import press, words


def test_a_rule_that_does_not_compile_is_not_saved(site, staff, name):
    site.records(name, [dc("1")], harvest_filter=NEEDS_TITLE)
    page = press(staff, staff.get(f"/sources/{name}/workbench"), "Save", {"text": "<torn"})
    assert "Correct the mistake below first." in words(page)
    assert (site.folder / f"rules/{name}-harvest_filter.xml").read_text() == NEEDS_TITLE


def test_the_starter_stylesheet_keeps_the_link_the_thumbnail_and_the_institution(site, staff, name):
    picture = "https://example.org/1.jpg"
    site.records(name, [dc("https://example.org/1", relation=picture)])
    press(staff, staff.get(f"/sources/{name}/workbench"), "Start it", {"step": "transform"})
    xml = dc("https://example.org/1", relation=picture)
    fields = Client(site.http).harvester.workbench.try_record(name, xml=xml).fields
    assert [fields[f"dc_{each}"] for each in ("isShownAt", "preview", "dataProvider")] == [
        ["https://example.org/1"],
        [picture],
        [f"The {name} library"],
    ]


def test_a_first_transform_starts_from_the_suggested_crosswalk(site, staff, name):
    site.records(name, [dc("1")])
    page = press(staff, staff.get(f"/sources/{name}/workbench"), "Start it")
    assert 'profile = "dc"' in words(page)


def test_a_crosswalks_table_is_edited_and_keeps_its_encoding_mark(site, staff, name):
    table = site.write(f"values/{name}.csv", "\ufeffvalue,replacement\na,b\n")
    site.records(name, [dc("1")], transform={"keep.toml": f'values = "{table}"'})
    page = staff.get(f"/sources/{name}/workbench", params={"file": table})
    press(staff, page, "Save", {"text": "value,replacement\na,c\n"})
    assert (site.folder / table).read_text("utf-8") == "\ufeffvalue,replacement\na,c\n"
