import threading
from contextlib import closing
from datetime import UTC, datetime

from stook_records import Batch, Bundle, BundlePinned, End, Publishing, Record, Rules, Run, Topic
from tests.support.hubs import counts, dc, stylesheet
from tests.support.processes import wait_for
from tests.support.provider import Item


def letters(site, run):
    listed = site.remote("dead-letters", "list", "--json").lines
    return [letter for letter in listed if letter["key"].startswith(run)]


def test_scenario_poisoned_events_fail_only_their_own_run_and_are_discarded(site, name, provider):
    go_on = threading.Event()
    provider.items = [Item("1", dc("1"))]
    provider.fault = lambda asked, reply: go_on.wait(60) and None
    site.source(name, harvest=provider.harvest())
    run = site.start(name)
    with closing(site.backends().bus()) as bus:
        for sequence in range(24):  # Enough to reach most partitions.
            bus.send(Topic.FILTERED, f"{run}/{sequence}", b"\0poison")
    poisoned = site.finish(run)
    go_on.set()
    assert poisoned["status"] == "failed"
    assert "The transformer gave up on the event" in poisoned["error"]

    site.records(f"{name}-2", [dc(f"r{n}") for n in range(1100)])
    assert counts(site.run(f"{name}-2")) == {"published": 1100}
    assert site.dev.live(set=name) == {}

    wait_for(lambda: len(letters(site, run)) == 24)
    assert "Dead letters wait" in site.remote("doctor").out
    assert (
        site.remote("dead-letters", "discard", *(e["id"] for e in letters(site, run))).status == 0
    )
    assert letters(site, run) == []


def test_a_dead_letter_sent_again_completes_its_run(site, name):
    bundle = Bundle({"map.xsl": stylesheet(f"<!-- {name} -->").encode()})
    rules = Rules(bundle.name, transform=("map.xsl",))
    run = Run("by-hand", name, "A library", datetime.now(UTC), rules, Publishing(set=name))
    with closing(site.backends().bus()) as bus:
        bus.publish(Topic.FILTERED, Batch.of(run, 0, [Record("1", dc("1"))]))
        bus.publish(Topic.FILTERED, End(run, 1))
        [letter] = wait_for(lambda: letters(site, run.id))
        assert letter["reason"] == f"The rules bundle {bundle.name} is not in stook.rules."
        bus.publish(Topic.RULES, BundlePinned(bundle))
    assert site.remote("dead-letters", "resend", letter["id"]).status == 0
    wait_for(lambda: site.dev.live(set=name))
    assert site.remote("dead-letters", "resend", letter["id"]).status == 2
