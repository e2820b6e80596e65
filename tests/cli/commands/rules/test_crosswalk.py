import errno
import tomllib
from pathlib import Path

import pytest

from tests.support.hubs import Hub, dc

ROWS = "Title,URL,Kind,Donor\nMill,https://example.org/1,Photograph,Jo\n"


def add_table(hub, name):
    hub.source(name, harvest={"kind": "table", "path": hub.write(f"data/{name}.csv", ROWS)})
    return name


@pytest.fixture
def hub(tmp_path):
    hub = Hub(tmp_path / "hub")
    add_table(hub, "mills")
    return hub


def test_the_crosswalk_alone_goes_to_standard_output(site, name):
    shown = site.remote("crosswalk", add_table(site, name))
    assert tomllib.loads(shown.out)["fields"]["link"] == "URL"
    for words in ("look private: Donor", "accept 0 of the 1 record", "--rights", f"{name} --save"):
        assert words in shown.err


def test_a_crosswalk_that_the_source_has_is_reviewed_too(site, name):
    site.remote("crosswalk", add_table(site, name), "--save", "--rights", "CC0")
    [found] = site.remote("crosswalk", name, "--json").lines
    assert (found["review"]["accepted"], found["existing"]["review"]["accepted"]) == (0, 1)


def test_a_refused_save_prints_no_crosswalk(site, name):
    site.remote("crosswalk", add_table(site, name), "--save")
    refused = site.remote("crosswalk", name, "--save", "--rights", "CC0")
    assert (refused.status, refused.out, "--replace" in refused.err) == (2, "", True)


def test_a_derived_source_gets_a_crosswalk_before_its_first_run(site, name):
    site.records(name, [dc("https://example.org/1", rights="Ours.")])
    site.run(name)
    site.source(f"{name}-all", harvest={"kind": "sources", "sources": [name]})
    [found] = site.remote("crosswalk", f"{name}-all", "--json").lines
    assert (found["profile"], found["review"]["accepted"]) == ("dc", 1)


def test_a_transform_from_the_hubs_defaults_gives_way_only_with_replace(hub):
    shared = hub.write("crosswalks/all.toml", 'profile = "dc"\n')
    hub.write("hub.toml", f'[defaults.rules]\ntransform = ["{shared}"]\n')
    assert "[defaults.rules]" in hub.stook("crosswalk", "mills", "--save").err
    [found] = hub.stook("crosswalk", "mills", "--save", "--replace", "--json").lines
    assert found["saved"] == "crosswalks/mills.toml"
    assert (hub.folder / shared).read_text() == 'profile = "dc"\n'


def test_a_save_that_fails_halfway_leaves_nothing(hub, monkeypatch):
    replace = Path.replace

    def fill_the_disk(draft, file):
        if Path(file).parent.name == "sources":
            raise OSError(errno.ENOSPC, "No space left on device")
        return replace(draft, file)

    monkeypatch.setattr(Path, "replace", fill_the_disk)
    assert "No space left" in hub.stook("crosswalk", "mills", "--save").err
    assert list(hub.folder.glob("crosswalks/*")) == []


@pytest.mark.slow
def test_scenario_a_crosswalk_and_its_table_survive_a_backup_and_pass_the_preflight(hub, tmp_path):
    hub.stook("crosswalk", "mills", "--save", "--rights", "In Copyright")
    table = hub.write("crosswalks/values/mills.csv", "value,replacement\nMill,Old mill\n")
    text = (hub.folder / "crosswalks/mills.toml").read_text()
    hub.write("crosswalks/mills.toml", f'values = "values/mills.csv"\n{text}')
    assert hub.stook("run", "mills").status == 0
    assert hub.stook("backup", tmp_path / "mills.zip", "mills").status == 0
    restored = Hub(tmp_path / "restored")
    assert restored.stook("restore", tmp_path / "mills.zip").status == 0
    assert (restored.folder / table).exists()
    assert restored.stook("run", "mills").status == 0
    assert restored.stook("preflight", "mills").status == 0
