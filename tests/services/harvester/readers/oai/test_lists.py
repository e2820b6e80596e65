import pytest

from tests.support.hubs import counts, dc, schematron
from tests.support.provider import Item, items

pytestmark = pytest.mark.one_back_end


def published(site, name):
    return sorted(key.rpartition(":")[2] for key in site.dev.live(set=name))


def test_every_page_is_harvested_and_deleted_records_are_counted_apart(site, name, provider):
    provider.items = [*items(25), Item("gone", None)]
    site.source(name, harvest=provider.harvest())
    assert counts(site.run(name)) == {"published": 25, "deleted": 1}
    assert published(site, name) == [f"r{n:02}" for n in range(25)]


def test_only_the_named_sets_are_harvested_and_a_record_in_two_is_published_once(
    site, name, provider
):
    provider.items = [*items(2, "a"), *items(1, "a", "b", prefix="x"), *items(3, "c", prefix="c")]
    site.source(name, harvest=provider.harvest(sets=["a", "b"]))
    assert counts(site.run(name)) == {"published": 3, "duplicates": 1}
    assert published(site, name) == ["r00", "r01", "x00"]


@pytest.mark.parametrize("sets_in_headers", [True, False])
def test_excluded_sets_and_those_below_them_are_left_out(site, name, provider, sets_in_headers):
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
