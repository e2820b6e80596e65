import json
import tomllib

import pytest

from stook_harvester.sources.imports.pa_digital import convert_source
from tests.support.hubs import NEEDS_TITLE, Hub, stook, stylesheet

pytestmark = pytest.mark.one_back_end

URL = "https://example.edu/oai"
GITHUB = "https://github.com/tulibraries/aggregator_mdx.git"
CHECKS = ("filter", "report", "xsl_filter", "xsl_report")
RULES = {f"schematron_{each}": "title.sch" for each in CHECKS} | {"xsl_filename": "map.xsl"}


def settings(config, rules=None, **others):
    return convert_source(
        {"A_HARVEST_CONFIG": config, **others}, "A_HARVEST_CONFIG", rules
    ).settings


@pytest.mark.parametrize(
    ("config", "sets"),
    [
        ({"all_sets": True, "included_sets": ["a"], "excluded_sets": ["b"]}, {}),
        ({"all_sets": "False", "included_sets": "a", "excluded_sets": ["b"]}, {"sets": ["a"]}),
        ({"included_sets": [1, 2]}, {"sets": ["1", "2"]}),
        ({"included_sets": [], "excluded_sets": "b"}, {"exclude_sets": ["b"]}),
        ({"included_sets": None}, {}),
    ],
)
def test_sets_are_chosen_as_tulflow_chooses_them(config, sets):
    harvest = settings({"endpoint": URL, "md_prefix": "mods", **config})["harvest"]
    assert harvest == dict(kind="oai", url=URL, metadata_prefix="mods", keep_header=True, **sets)


def test_rules_have_the_dags_defaults_and_come_from_where_it_took_them():
    assert settings({"xsl_filename": "a.xsl", "xsl_repository": "never/read"})["rules"] == {
        "repository": GITHUB,
        "ref": "main",
        "harvest_filter": ["validations/qdcingest_reqd_fields.sch"],
        "harvest_report": ["validations/padigital_missing_thumbnailURL.sch"],
        "transform": ["a.xsl"],
        "transform_filter": ["validations/padigital_reqd_fields.sch"],
        "transform_report": ["validations/padigital_missing_thumbnailURL.sch"],
    }
    assert "ref" not in settings({}, "mdx")["rules"]
    assert settings({"xsl_branch": "trial"}, "mdx")["rules"]["ref"] == "trial"
    fork = settings({"xsl_repo": "our/fork"}, "mdx")["rules"]
    assert fork["repository"] == "https://github.com/our/fork.git"


def test_only_a_source_that_went_straight_to_prod_is_promoted_by_itself():
    assert settings({}, A_TARGET_ALIAS_ENV="prod")["publish"]["auto_promote"]
    assert "auto_promote" not in settings({}, A_TARGET_ALIAS_ENV="dev")["publish"]


def test_an_import_makes_a_hub_and_lists_what_is_left(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rules = Hub(tmp_path / "mdx")
    rules.write("title.sch", NEEDS_TITLE)
    rules.write("map.xsl", stylesheet(""))
    sets = [f'set\\"{number}' for number in range(30)]
    variables = {
        "FEED_HARVEST_CONFIG": json.dumps(RULES | {"endpoint": URL, "included_sets": sets}),
        "SHEET_HARVEST_CONFIG": RULES | {"xsl_filename": "gone.xsl", "xsl_filname": "x"},
        "UNMAPPED_HARVEST_CONFIG": RULES | {"endpoint": URL, "xsl_filename": "transforms/"},
        "WRONG_HARVEST_CONFIG": {"endpoint": "example.edu"},
        "../UP_HARVEST_CONFIG": {},
    }
    rules.write("variables.json", json.dumps(variables))

    outcome = stook(
        "import", "pa-digital", "mdx/variables.json", "--rules", "mdx", "--hub", "hub", "--json"
    )

    lines = {line["source"]: line for line in outcome.lines}
    assert outcome.status == 2
    assert {name: line["status"] for name, line in lines.items()} == {
        "../up": "failed",
        "feed": "ready",
        "sheet": "unfinished",
        "unmapped": "unfinished",
        "wrong": "failed",
    }
    files, stylesheet_lack = lines["sheet"]["to_do"]
    assert "aggregator_data/funcake_sheet/*.csv" in files
    assert '"gone.xsl" is not among the rules' in stylesheet_lack
    assert 'Did you mean "xsl_filename"?' in lines["sheet"]["notes"][0]
    assert "# To do: It names no stylesheet" in (tmp_path / "hub/sources/unmapped.toml").read_text()
    feed = tomllib.loads((tmp_path / "hub/sources/feed.toml").read_text())
    assert (feed["harvest"]["sets"], feed["rules"]["repository"]) == (sets, "../mdx")
    assert 'identifier_prefix = "oai:funnel_cake:"' in (tmp_path / "hub/hub.toml").read_text()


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
