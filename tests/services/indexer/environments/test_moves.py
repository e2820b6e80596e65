from types import SimpleNamespace

import pytest

from stook_records.errors import ConflictError, NotFoundError
from tests.support.hubs import dc
from tests.support.names import unique_name


def served(site, name):
    """What each environment has of a source, and how many hits prod has for the word "new"."""
    found = site.api.get(
        "indexer", "search", environment="prod", where=[f"@source={name}"], q="new"
    )
    return SimpleNamespace(
        dev=site.dev.live(set=name), prod=site.prod.live(set=name), hits=found["total"]
    )


@pytest.fixture(scope="module")
def steps(site):
    """A source is run and promoted, and then changed, run and promoted again."""
    name, seen = unique_name("promoted"), SimpleNamespace()
    site.records(name, [dc("1", "Old"), dc("2"), dc("3")])
    site.run(name)
    seen.first_run = served(site, name)
    site.promote(name)
    seen.first_promotion = served(site, name)

    site.records(name, [dc("1", "New"), dc("2"), dc("4"), dc("5")])
    seen.run = site.run(name)
    seen.second_run = served(site, name)
    [seen.promotion] = site.promote(name)
    seen.second_promotion = served(site, name)
    return seen


def test_a_run_does_not_change_prods_feed(steps):
    assert steps.first_run.prod == {}
    assert steps.second_run.prod == steps.first_promotion.prod


def test_after_a_promotion_prod_serves_what_dev_serves(steps):
    assert steps.first_promotion.prod == steps.first_promotion.dev
    assert steps.second_promotion.prod == steps.second_promotion.dev


def test_a_search_of_prod_finds_a_change_only_after_its_promotion(steps):
    assert steps.second_run.hits == 0
    assert steps.second_promotion.hits == 1


def test_a_promotion_names_its_run_and_counts_its_changes(steps):
    promotion = steps.promotion
    assert promotion["run"] == steps.run["run"]
    assert [promotion[key] for key in ("added", "changed", "removed", "unchanged")] == [2, 1, 1, 1]


@pytest.fixture(scope="module")
def preview(site):
    """What a dry run of a first promotion showed. The source has been run again since."""
    name = unique_name("previewed")
    site.records(name, [dc("1")])
    site.run(name)
    [shown] = site.remote("promote", name, "--dry-run", "--json").lines
    site.run(name, full=True)
    return SimpleNamespace(name=name, shown=shown)


def test_a_dry_run_shows_what_a_promotion_would_do(preview):
    name, shown = preview.name, preview.shown
    assert (shown["status"], shown["examples"]["added"]) == ("ready", [f"oai:test:{name}:1"])


def test_only_the_run_that_was_reviewed_can_be_promoted(site, preview):
    name, shown = preview.name, preview.shown
    with pytest.raises(ConflictError, match="another run"):
        site.api.post("indexer", "promotions", sources=[name], runs={name: shown["run"]})
    assert (site.prod.harvest(set=name), site.remote("history", name, "--json").out) == ({}, "")


def test_a_source_that_was_never_run_cannot_be_promoted(site):
    with pytest.raises(NotFoundError, match="never-run"):
        site.promote("never-run")
