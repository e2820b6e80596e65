"""A generation becomes visible whole or not at all."""

import pytest

from tests.support.hubs import NEEDS_TITLE, counts, dc
from tests.support.provider import Item, Reply


def edition(title, number=30):
    return [Item(f"r{n}", dc(f"r{n}", title)) for n in range(number)]


@pytest.mark.parametrize(
    ("items", "fault", "message"),
    [
        (
            edition("New"),
            lambda asked, reply: asked["start"] >= 20 and Reply(reply.body, cut=0),
            "The harvest is incomplete, so nothing was published. After 20 records",
        ),
        (edition("New"), lambda *_: Reply("<html><p>Sign in</html>"), "blocks harvesters"),
        ([], lambda *_: None, "gave no records"),
        (edition(""), lambda *_: None, "Not one of the 30 harvested records"),
    ],
    ids=["dies halfway", "login page", "empty", "all refused"],
)
def test_a_failed_run_changes_nothing(site, name, provider, items, fault, message):
    rules = site.rules(name, harvest_filter=NEEDS_TITLE)
    site.source(name, harvest=provider.harvest(retries=1), rules=rules)
    provider.items = edition("Old")
    site.run(name)
    before = site.dev.harvest(set=name)

    provider.items, provider.fault = items, fault
    run = site.run(name)
    assert run["status"] == "failed"
    assert message in run["error"]
    assert "published" not in counts(run)
    assert site.dev.harvest(set=name) == before
    assert len(before) == 30


def test_an_incomplete_harvest_is_not_what_a_replay_uses(site, name, provider):
    site.source(name, harvest=provider.harvest(retries=0))
    provider.items = edition("Old")
    site.run(name)
    provider.items = edition("New")
    provider.fault = lambda asked, reply: asked["start"] and Reply("Down", 500)
    assert site.run(name)["status"] == "failed"
    assert counts(site.replay(name)) == {"published": 30}
    assert all(">Old<" in xml for xml in site.dev.live(set=name).values())


def test_a_reader_sees_one_generation_or_the_next(site, name):
    seen = set()
    for title in ("Old", "New"):
        site.records(name, [dc(f"r{n}", title) for n in range(900)])
        run, running = site.start(name), True
        while running:
            running = site.status(run)["status"] == "running"
            records = site.dev.live(set=name).values()
            seen.add((len(records), sum(">New<" in xml for xml in records)))
    assert seen - {(0, 0)} == {(900, 0), (900, 900)}
