import tomllib

import pytest

from tests.support.hubs import NEEDS_TITLE, dc
from tests.support.visitors import press, words


@pytest.fixture
def file(site, name):
    """The file of a source that has a rule and a comment."""
    site.records(name, [dc("1")], harvest_filter=NEEDS_TITLE)
    file = site.folder / "sources" / f"{name}.toml"
    site.write(f"sources/{name}.toml", f"# Ask the archivist first.\n{file.read_text()}")
    return file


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


@pytest.mark.usefixtures("file")
def test_a_mistake_in_a_setting_is_explained(staff, name):
    page = staff.get(f"/sources/{name}/settings")
    assert "cron" in words(press(staff, page, "Save the source", {"schedule": "often"}))


def test_saving_settings_keeps_the_files_comments(staff, name, file):
    before = file.read_text()
    page = staff.get(f"/sources/{name}/settings")
    press(staff, page, "Save the source", {"organization": "The museum"})
    assert file.read_text() == before.replace(f"The {name} library", "The museum")


def test_settings_that_changed_since_the_page_was_opened_are_not_overwritten(staff, name, file):
    page = staff.get(f"/sources/{name}/settings")
    press(staff, page, "Save the source", {"organization": "The museum"})
    late = press(staff, page, "Save the source", {"organization": "The school"})
    assert 'role="alert"' in late.text
    assert tomllib.loads(file.read_text())["organization"] == "The museum"


def test_a_sources_file_is_saved_only_if_it_is_valid(staff, name, file):
    before = file.read_text()
    page = staff.get(f"/sources/{name}/file")
    assert "line 1" in words(press(staff, page, "Save the file", {"text": "[torn"}))
    assert file.read_text() == before
    edited = before.replace(f"The {name} library", "The museum")
    press(staff, page, "Save the file", {"text": edited})
    assert file.read_text() == edited
