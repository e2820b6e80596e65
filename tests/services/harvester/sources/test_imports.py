import json
import tomllib
from contextlib import chdir
from types import SimpleNamespace

import pytest

from tests.support.hubs import NEEDS_TITLE, Hub, stook, stylesheet

pytestmark = pytest.mark.one_back_end

URL = "https://example.edu/oai"
CHECKS = ("filter", "report", "xsl_filter", "xsl_report")
RULES = {f"schematron_{each}": "title.sch" for each in CHECKS} | {"xsl_filename": "map.xsl"}


SETS = [f'set\\"{number}' for number in range(30)]


@pytest.fixture(scope="module")
def imported(tmp_path_factory):
    """An import of ready, unfinished and wrong sources into a folder that is not yet a hub."""
    folder = tmp_path_factory.mktemp("import")
    rules = Hub(folder / "mdx")
    rules.write("title.sch", NEEDS_TITLE)
    rules.write("map.xsl", stylesheet(""))
    variables = {
        "FEED_HARVEST_CONFIG": json.dumps(RULES | {"endpoint": URL, "included_sets": SETS}),
        "SHEET_HARVEST_CONFIG": RULES | {"xsl_filename": "gone.xsl", "xsl_filname": "x"},
        "UNMAPPED_HARVEST_CONFIG": RULES | {"endpoint": URL, "xsl_filename": "transforms/"},
        "WRONG_HARVEST_CONFIG": {"endpoint": "example.edu"},
        "../UP_HARVEST_CONFIG": {},
    }
    rules.write("variables.json", json.dumps(variables))
    with chdir(folder):
        outcome = stook(
            "import", "pa-digital", "mdx/variables.json", "--rules", "mdx", "--hub", "hub", "--json"
        )
    lines = {line["source"]: line for line in outcome.lines}
    return SimpleNamespace(status=outcome.status, lines=lines, hub=folder / "hub")


def test_an_import_gives_the_status_of_each_source(imported):
    assert imported.status == 2
    assert {name: line["status"] for name, line in imported.lines.items()} == {
        "../up": "failed",
        "feed": "ready",
        "sheet": "unfinished",
        "unmapped": "unfinished",
        "wrong": "failed",
    }


def test_an_import_lists_the_files_that_a_source_lacks(imported):
    files, stylesheet_lack = imported.lines["sheet"]["to_do"]
    assert "aggregator_data/funcake_sheet/*.csv" in files
    assert '"gone.xsl" is not among the rules' in stylesheet_lack


def test_an_import_notes_a_misspelt_key(imported):
    assert 'Did you mean "xsl_filename"?' in imported.lines["sheet"]["notes"][0]


def test_an_unfinished_sources_file_says_what_is_left_to_do(imported):
    text = (imported.hub / "sources/unmapped.toml").read_text()
    assert "# To do: It names no stylesheet" in text


def test_a_ready_source_has_its_sets_and_the_path_to_its_rules(imported):
    feed = tomllib.loads((imported.hub / "sources/feed.toml").read_text())
    assert (feed["harvest"]["sets"], feed["rules"]["repository"]) == (SETS, "../mdx")


def test_a_new_hub_gets_pa_digitals_identifier_prefix(imported):
    assert 'identifier_prefix = "oai:funnel_cake:"' in (imported.hub / "hub.toml").read_text()


def test_an_import_into_a_deployment_overwrites_nothing(site, name, tmp_path):
    site.records(name, [])
    kept = [site.folder / "hub.toml", site.folder / f"sources/{name}.toml"]
    before = [file.read_text() for file in kept]
    variables = {f"{each.upper()}_HARVEST_CONFIG": RULES for each in (name, f"{name}-csv")}
    (tmp_path / "variables.json").write_text(json.dumps(variables))

    outcome = site.remote("import", "pa-digital", tmp_path / "variables.json", "--rules", ".")

    assert outcome.status == 0
    assert "2 sources: 1 unfinished, 1 already in the hub." in outcome.out
    assert 'set identifier_prefix = "oai:funnel_cake:"' in outcome.err
    assert [file.read_text() for file in kept] == before
    assert f"no file or folder aggregator_data/funcake_{name}-csv" in (
        site.remote("run", f"{name}-csv").err
    )


@pytest.mark.parametrize(
    ("text", "message"), [("{", "is not JSON"), ("[1]", "has no *_HARVEST_CONFIG")]
)
def test_another_kind_of_file_makes_no_hub(tmp_path, text, message):
    (tmp_path / "a.json").write_text(text)
    outcome = stook("import", "pa-digital", tmp_path / "a.json", "--hub", tmp_path / "hub")
    assert outcome.status == 2
    assert message in outcome.err
    assert not (tmp_path / "hub").exists()
