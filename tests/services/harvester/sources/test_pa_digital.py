import pytest

from stook_harvester.sources.imports.pa_digital import convert_source

pytestmark = pytest.mark.one_back_end

URL = "https://example.edu/oai"
GITHUB = "https://github.com/tulibraries/aggregator_mdx.git"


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


def test_rules_have_the_dags_defaults():
    assert settings({"xsl_filename": "a.xsl", "xsl_repository": "never/read"})["rules"] == {
        "repository": GITHUB,
        "ref": "main",
        "harvest_filter": ["validations/qdcingest_reqd_fields.sch"],
        "harvest_report": ["validations/padigital_missing_thumbnailURL.sch"],
        "transform": ["a.xsl"],
        "transform_filter": ["validations/padigital_reqd_fields.sch"],
        "transform_report": ["validations/padigital_missing_thumbnailURL.sch"],
    }


def test_rules_in_a_local_checkout_have_a_ref_only_if_the_dag_names_a_branch():
    assert "ref" not in settings({}, "mdx")["rules"]
    assert settings({"xsl_branch": "trial"}, "mdx")["rules"]["ref"] == "trial"


def test_rules_from_a_fork_still_come_from_the_fork():
    fork = settings({"xsl_repo": "our/fork"}, "mdx")["rules"]
    assert fork["repository"] == "https://github.com/our/fork.git"


def test_only_a_source_that_went_straight_to_prod_is_promoted_by_itself():
    assert settings({}, A_TARGET_ALIAS_ENV="prod")["publish"]["auto_promote"]
    assert "auto_promote" not in settings({}, A_TARGET_ALIAS_ENV="dev")["publish"]
