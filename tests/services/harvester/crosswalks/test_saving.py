import tomllib

import pytest

from stook_records.errors import ConflictError, InvalidError
from tests.support.hubs import stylesheet

TEXT = '[fields]\ntitle = "Name"\nlink = "Page"\n'
EDITED = TEXT + 'date = "Made"\n'


def transforms(hub, name):
    settings = tomllib.loads((hub.folder / f"sources/{name}.toml").read_text())
    return settings.get("rules", {}).get("transform")


def test_a_save_writes_the_file_and_names_it_and_keeps_comments(site, name, crosswalks, table):
    file = site.folder / f"sources/{table()}.toml"
    site.write(f"sources/{name}.toml", "# Ask Jo.\n" + file.read_text())
    saved = crosswalks.save(name, TEXT)
    assert (site.folder / saved.path).read_text() == TEXT
    assert transforms(site, name) == [f"crosswalks/{name}.toml"]
    assert file.read_text().startswith("# Ask Jo.\n")


def test_saving_twice_is_harmless(name, crosswalks, table):
    first = crosswalks.save(table(), TEXT)
    edited = crosswalks.save(name, "# Mine.\n" + TEXT, first.version)
    assert crosswalks.save(name, edited.text, first.version) == edited
    assert crosswalks.save(name, TEXT) == edited


def test_another_crosswalk_is_overwritten_only_with_replace(name, crosswalks, table):
    crosswalks.save(table(), EDITED)
    with pytest.raises(ConflictError, match="--replace"):
        crosswalks.save(name, TEXT)
    assert crosswalks.save(name, TEXT, replace=True).text == TEXT


def test_a_stale_page_is_refused(name, crosswalks, table):
    version = crosswalks.save(table(), TEXT).version
    crosswalks.save(name, EDITED, version)
    with pytest.raises(ConflictError, match="changed since you opened it"):
        crosswalks.save(name, TEXT + "# Late.", version, replace=True)


def test_a_file_that_the_source_does_not_name_is_not_overwritten(site, name, crosswalks, table):
    path = site.write(f"crosswalks/{table()}.toml", EDITED)
    assert crosswalks.saved(name).replaces == [path]
    with pytest.raises(ConflictError, match="exists already"):
        crosswalks.save(name, TEXT)


def test_a_crosswalk_with_a_mistake_is_not_saved(site, name, crosswalks, table):
    with pytest.raises(InvalidError, match="line 4"):
        crosswalks.save(table(), TEXT + 'dat = "Made"')
    assert not (site.folder / f"crosswalks/{name}.toml").exists()


def test_a_stylesheet_gives_way_only_with_replace(site, name, crosswalks, table):
    table(rules=site.rules(name, transform=stylesheet("")))
    with pytest.raises(ConflictError, match="reads the harvested records"):
        crosswalks.save(name, TEXT)
    saved = crosswalks.save(name, TEXT, replace=True)
    assert transforms(site, name) == [saved.path]


def test_a_crosswalk_that_only_cleans_goes_after_the_stylesheet(site, name, crosswalks, table):
    rules = site.rules(name, transform=stylesheet(""))
    saved = crosswalks.save(table(rules=rules), '[fields]\ndate = { clean = "date" }\n')
    assert transforms(site, name) == [*rules["transform"], saved.path]


def test_a_clone_and_its_original_do_not_change_each_other(site, name, crosswalks, table):
    crosswalks.save(table(), TEXT)
    assert site.remote("source", "clone", name, f"{name}-copy").status == 0
    shared = crosswalks.saved(name)
    assert shared.shared_with == [f"{name}-copy"]
    assert crosswalks.save(name, EDITED, shared.version).path == shared.saves_to
    assert crosswalks.saved(f"{name}-copy").text == TEXT


def test_a_renamed_source_keeps_its_crosswalk(site, name, crosswalks, table):
    saved = crosswalks.save(table(), TEXT)
    assert site.remote("source", "rename", name, f"{name}-new").status == 0
    assert crosswalks.save(f"{name}-new", EDITED, saved.version).path == saved.path


def test_rules_in_a_folder_of_the_hub_are_saved_there(site, name, crosswalks, table):
    site.write(f"{name}/README.md", "")
    crosswalks.save(table(rules={"repository": name}), TEXT)
    assert (site.folder / f"{name}/crosswalks/{name}.toml").read_text() == TEXT


def test_rules_outside_the_hub_can_be_reviewed_but_not_saved(name, crosswalks, table, tmp_path):
    assert crosswalks.review(table(rules={"repository": str(tmp_path)}), TEXT).mistake is None
    with pytest.raises(InvalidError, match="Save the crosswalk there"):
        crosswalks.save(name, TEXT)
    assert list(tmp_path.iterdir()) == []
