from tests.support.hubs import NEEDS_TITLE, dc
from tests.support.visitors import press, words


def test_a_rule_that_does_not_compile_is_not_saved(site, staff, name):
    site.records(name, [dc("1")], harvest_filter=NEEDS_TITLE)
    page = press(staff, staff.get(f"/sources/{name}/workbench"), "Save", {"text": "<torn"})
    assert "Correct the mistake below first." in words(page)
    assert (site.folder / f"rules/{name}-harvest_filter.xml").read_text() == NEEDS_TITLE
