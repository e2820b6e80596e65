import threading

import pytest

from tests.support.hubs import counts, dc, schematron
from tests.support.provider import Item, items

pytestmark = pytest.mark.one_back_end


def published(site, name):
    return sorted(key.rpartition(":")[2] for key in site.dev.live(set=name))


def test_follows_tokens_and_counts_deleted_headers_apart(site, name, provider):
    provider.items = [*items(25), Item("gone", None)]
    site.source(name, harvest=provider.harvest())
    assert counts(site.run(name)) == {"published": 25, "deleted": 1}
    assert published(site, name) == [f"r{n:02}" for n in range(25)]


def test_harvests_only_the_sets_named_and_counts_a_record_in_two_once(site, name, provider):
    provider.items = [*items(2, "a"), *items(1, "a", "b", prefix="x"), *items(3, "c", prefix="c")]
    site.source(name, harvest=provider.harvest(sets=["a", "b"]))
    assert counts(site.run(name)) == {"published": 3, "duplicates": 1}
    assert published(site, name) == ["r00", "r01", "x00"]


@pytest.mark.parametrize("sets_in_headers", [True, False])
def test_leaves_out_excluded_sets_and_those_below_them(site, name, provider, sets_in_headers):
    provider.sets_in_headers = sets_in_headers
    provider.items = [
        Item("kept", dc("1"), ("open", "privateer")),
        Item("loose", dc("2")),
        Item("both", dc("3"), ("open", "private")),
        Item("below", dc("4"), ("private:letters",)),
    ]
    site.source(name, harvest=provider.harvest(exclude_sets=["private"]))
    assert counts(site.run(name)) == {"published": 2}
    assert published(site, name) == ["kept", "loose"]


def test_keep_header_shows_rules_the_envelope_and_a_replay_follows_it(site, name, provider):
    provider.items = items(2)
    rules = site.rules(name, harvest_filter=schematron('<assert test="*:header">No.</assert>'))
    site.source(name, harvest=provider.harvest(), rules=rules)
    assert counts(site.run(name)) == {"rejected": 2}

    site.source(name, harvest=provider.harvest(keep_header=True), rules=rules)
    provider.requests.clear()
    assert counts(site.replay(name)) == {"published": 2}
    assert provider.requests == []
    assert all(xml.startswith("<oai_dc:dc") for xml in site.dev.live(set=name).values())


def test_one_run_of_a_source_at_a_time_and_other_sources_beside_it(site, name, provider):
    go_on = threading.Event()
    provider.items = items(3)
    provider.fault = lambda asked, reply: go_on.wait(60) and None
    site.source(name, harvest=provider.harvest())
    slow = site.start(name)

    assert site.start(name) == slow
    other = site.http.post(f"/api/v1/harvester/sources/{name}/runs", json={"full": True})
    assert other.status_code == 409
    assert other.headers["content-type"] == "application/problem+json"

    site.records(f"{name}-2", [dc("1")])
    assert site.run(f"{name}-2")["status"] == "done"
    assert site.status(slow)["status"] == "running"
    go_on.set()
    assert counts(site.finish(slow)) == {"published": 3}
