import pytest

from tests.support.hubs import NEEDS_TITLE, dc
from tests.support.raw_api import finish


@pytest.fixture
def rule(site, name):
    """The path of a source's rule. The hub has a test of it, and a test of another rule."""
    site.records(name, [dc("1")], harvest_filter=NEEDS_TITLE)
    rule, other = f"rules/{name}-harvest_filter.xml", site.write(f"rules/{name}.sch", NEEDS_TITLE)
    site.write(f"{name}.xml", dc("1", ""))
    for ending, path in (("own", rule), ("other", other)):
        case = f'name = "Untitled"\ninput = "{name}.xml"\nharvest_filter = "{path}"'
        expected = 'findings = ["title"]\nrejected = true'
        site.write(f"{name}-{ending}.test.toml", f"[[test]]\n{case}\n{expected}")
    return rule


@pytest.fixture
def tested(site, name):
    def tested(**edits):
        task = site.api.post("harvester", "tests", source=name, edits=edits)
        return site.api.get("harvester", "tests", finish(site.api, "harvester", task)["id"])

    return tested


@pytest.mark.usefixtures("rule")
def test_only_the_tests_of_the_sources_own_rules_are_run(tested):
    assert tested() == {"files": 1, "passed": 1, "failed": 0, "pending": 0, "failures": []}


def test_the_tests_run_on_an_unsaved_edit(name, rule, tested):
    [failure] = tested(**{rule: NEEDS_TITLE.replace('"dc:title"', '"true()"')})["failures"]
    assert (failure["file"], failure["name"]) == (f"{name}-own.test.toml", "Untitled")


def test_an_edit_that_does_not_compile_fails_the_tests_and_is_not_saved(site, rule, tested):
    [failure] = tested(**{rule: "<torn"})["failures"]
    assert rule in failure["message"]
    assert (site.folder / rule).read_text() == NEEDS_TITLE
