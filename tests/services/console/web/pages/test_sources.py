from tests.support.hubs import dc
from tests.support.visitors import press, settled, words


def test_a_note_is_added_to_a_source(site, staff, name):
    site.records(name, [dc("1")])
    page = press(staff, staff.get(f"/sources/{name}"), "Add the note", {"text": "On loan"})
    assert "On loan" in words(page)


def test_scenario_a_source_is_copied_renamed_and_deleted(site, staff, name):
    def files():
        return {each.stem for each in site.folder.glob(f"sources/{name}*")}

    site.records(name, [dc("1")])
    page = staff.get(f"/sources/{name}")
    press(staff, page, "Copy", {"text": f"{name}-2"})
    settled(staff, press(staff, page, "Rename", {"text": f"{name}-3"}))
    assert files() == {f"{name}-2", f"{name}-3"}
    for each in files():
        settled(staff, press(staff, staff.get(f"/sources/{each}"), "Delete the source"))
    assert files() == set()
