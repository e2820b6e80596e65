from types import SimpleNamespace

import pytest

from tests.support.feeds import error_of, next_second
from tests.support.hubs import dc
from tests.support.names import unique_name


@pytest.fixture(scope="module")
def feed(site):
    """What the feed served before and after a run that adds, edits and removes a record."""
    name = unique_name("ledger")
    seen = SimpleNamespace(name=name, removed=f"oai:test:{name}:removed")
    site.records(name, [dc("same"), dc("edited"), dc("removed")])
    site.run(name)
    seen.before = site.dev.harvest(set=name)
    since = next_second(site.dev)
    site.records(name, [dc("same"), dc("edited", "New"), dc("added")])
    site.run(name)
    seen.news = site.dev.harvest(set=name, from_=since)
    seen.after = site.dev.harvest(set=name)
    seen.formats_of_removed = site.dev.ask("ListMetadataFormats", identifier=seen.removed)
    return seen


def test_only_records_that_differ_get_a_new_datestamp(feed):
    assert [key.rpartition(":")[2] for key in feed.news] == ["added", "edited", "removed"]
    assert feed.before | feed.news == feed.after


def test_a_removed_record_stays_as_a_tombstone_in_its_set(feed):
    assert (feed.news[feed.removed].xml, feed.news[feed.removed].sets) == (None, (feed.name,))
    assert error_of(feed.formats_of_removed) == "noMetadataFormats"


def test_a_removed_record_can_come_back(site, feed):
    site.records(feed.name, [dc("removed")])
    site.run(feed.name)
    assert site.dev.live(set=feed.name) == {feed.removed: feed.before[feed.removed].xml}


def test_an_id_stays_with_its_first_source_until_that_lets_go(site, name):
    publish = {"id": f"'{name}:' || dc:identifier", "set": name}
    for source, title in [(f"{name}-z", "First"), (f"{name}-a", "Second")]:
        site.records(source, [dc("1", title)], publish)
        site.run(source)
        assert "First" in site.dev.live(set=name)[f"oai:test:{name}:1"]

    site.records(f"{name}-z", [dc("2")], publish)
    site.run(f"{name}-z")
    assert "Second" in site.dev.live(set=name)[f"oai:test:{name}:1"]


def test_a_new_prefix_counts_as_changing_every_id(hub):
    hub.records("maps", [dc("1")], {"auto_promote": True})
    hub.stook("run")
    hub.write("hub.toml", '[oai]\nidentifier_prefix = "oai:new:"')
    held = hub.stook("run")
    assert held.status == 1
    assert '"oai:test:maps:1" would become "oai:new:maps:1"' in held.out
    feeds = {each["feed"]: each["tombstones"] for each in hub.stook("feeds", "--json").lines}
    assert feeds == {"dev": 1, "prod": 0}
