import random
import re
from contextlib import closing
from datetime import timedelta
from types import SimpleNamespace

import pytest

from tests.support.hubs import counts, dc
from tests.support.names import unique_name
from tests.support.provider import Item, Provider, Reply, items


def asked_from(provider):
    asked = {each.get("from") for each in provider.requests if "metadataPrefix" in each}
    provider.requests.clear()
    return asked


def titles(site, name):
    records = site.dev.live(set=name).items()
    return {key.rpartition(":")[2]: re.search("title[^>]*>([^<]*)", xml)[1] for key, xml in records}


@pytest.mark.parametrize(
    ("keys", "wanted"),
    [
        ({}, lambda sets: True),
        (
            {"sets": ["a", "b"], "exclude_sets": ["x"]},
            lambda sets: {*sets} & {*"ab"} and "x" not in sets,
        ),
    ],
    ids=["feed", "sets"],
)
def test_the_stored_harvest_always_equals_a_full_harvest(site, name, provider, keys, wanted):
    chance = random.Random(len(keys))
    provider.deleted_record, provider.page_size = "persistent", 4
    state = {spec: Item(spec, dc(spec), (spec,)) for spec in "abx"}
    site.source(name, harvest=provider.harvest(**keys))
    for turn in range(7):
        for key in chance.sample([f"r{n}" for n in range(16)], 6):
            xml = None if key in state and chance.random() < 0.3 else dc(key, f"Edition {turn}")
            sets = tuple(chance.sample("abcx", chance.randint(1, 2)))
            # Some records show up hours after the time that they are stamped with.
            late = provider.now - timedelta(hours=chance.choice([0, 0, 20]))
            state[key] = Item(key, xml, sets, f"{late:%Y-%m-%dT%H:%M:%SZ}")
        provider.items = chance.sample(list(state.values()), len(state))
        provider.now += timedelta(minutes=1)
        run = site.run(name)

        live = {key: each for key, each in state.items() if each.xml and wanted(each.sets)}
        assert bool(run["since"]) == bool(turn)
        assert run["published"] == run["harvested"] - run["duplicates"] == len(live)
        assert titles(site, name) == {
            key: re.search("title>([^<]*)", each.xml)[1] for key, each in live.items()
        }
        provider.now += timedelta(hours=chance.choice([1, 30, 100]))

    incremental = site.dev.harvest(set=name)
    full = site.run(name, full=True)
    assert (full["since"], site.dev.harvest(set=name)) == (None, incremental)
    assert (full["harvested"], full["duplicates"]) == (run["harvested"], run["duplicates"])


@pytest.fixture(scope="module")
def harvests(site):
    """Four runs of one source, each with the `from` arguments that it sent."""

    def harvest():
        return SimpleNamespace(run=site.run(name), asked_from=asked_from(provider))

    name, seen = unique_name("incremental"), SimpleNamespace()
    with closing(Provider()) as provider:
        provider.items, provider.deleted_record = items(15), "persistent"
        site.source(name, harvest=provider.harvest(retries=0))
        seen.first = harvest()

        provider.now += timedelta(days=5)
        provider.fault = lambda *_: Reply("Busy", 503)
        seen.failed = harvest()

        provider.fault, provider.granularity = lambda *_: None, "YYYY-MM-DD"
        seen.by_day = harvest()

        provider.fault = lambda asked, _: "from" in asked and provider.error("badArgument")
        seen.refused = harvest()
    return seen


def test_the_first_harvest_is_full(harvests):
    assert harvests.first.asked_from == {None}


def test_from_is_a_day_before_the_start_of_the_last_harvest(harvests):
    assert harvests.failed.asked_from == {"2024-05-31T12:00:00Z"}


def test_a_failed_harvest_does_not_move_from_which_has_the_providers_granularity(harvests):
    assert harvests.failed.run["status"] == "failed"
    assert counts(harvests.by_day.run) == {"published": 15}
    assert harvests.by_day.asked_from == {"2024-05-31"}


def test_a_provider_that_refuses_from_is_harvested_in_full_with_a_warning(site, harvests):
    run = harvests.refused.run
    assert counts(run) == {"published": 15}
    assert harvests.refused.asked_from == {"2024-06-05", None}
    assert "so the harvest was full" in site.warnings(run)[0]["message"]


@pytest.mark.parametrize(
    ("promise", "keys"),
    [("transient", {}), ("persistent", {"full_every_days": 0}), ("persistent", {"sets": ["a"]})],
    ids=["no promise", "now and then", "new settings"],
)
def test_a_full_harvest_finds_deletions_that_were_never_announced(
    site, name, provider, promise, keys
):
    provider.items, provider.deleted_record = items(3, "a"), promise
    site.source(name, harvest=provider.harvest())
    site.run(name)
    del provider.items[0]
    site.source(name, harvest=provider.harvest(**keys))
    assert counts(site.run(name)) == {"published": 2}
