"""Runs with --limit, which try a source without publishing it."""

from contextlib import closing
from types import SimpleNamespace

import pytest

from tests.support.hubs import counts
from tests.support.names import unique_name
from tests.support.provider import Provider, items


@pytest.fixture(scope="module")
def trial(site):
    """A trial of 12 records out of 35, what it left behind, and the whole run after it."""
    name = unique_name("trial")
    with closing(Provider()) as provider:
        provider.items = [*items(35, "maps"), *items(2, "letters", prefix="x")]
        site.source(name, harvest=provider.harvest(metadata_prefix="oai_dc", sets=["maps"]))
        [run] = site.remote("run", name, "--limit", "12", "--json").lines
        return SimpleNamespace(
            run=run,
            requests=list(provider.requests),
            dev=site.dev.harvest(set=name),
            replay=site.remote("replay", name),
            next_run=site.run(name),
        )


def test_a_trial_asks_only_for_the_pages_that_it_needs(trial):
    assert counts(trial.run) == {"published": 12}
    assert [each["verb"] for each in trial.requests].count("ListRecords") == 2


def test_a_trial_publishes_nothing(trial):
    assert trial.dev == {}


def test_a_trial_leaves_no_stored_harvest(trial):
    assert "has no harvest to replay" in trial.replay.err


def test_the_run_after_a_trial_harvests_everything(trial):
    assert counts(trial.next_run) == {"published": 35}
