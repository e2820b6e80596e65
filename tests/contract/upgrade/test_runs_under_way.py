"""0.1.0 is killed in the middle of its runs, and this version finishes them."""

import threading
from contextlib import closing

import pytest

from tests.support.feeds import next_second
from tests.support.hubs import counts
from tests.support.processes import wait_for
from tests.support.provider import Provider
from tests.support.released import CHECKS, catalogue, change, moved, serving_released
from tests.support.sites import serving

pytestmark = pytest.mark.slow

# Each of the three batches has one record with this title. Only the first to come may pass.
HOLD_BATCHES = """
import os, time

def python_record_transformation(record):
    if "Held" in record.document:
        try:
            os.mkdir({first!r})
        except FileExistsError:
            while not os.path.exists({release!r}):
                time.sleep(0.1)
    return record.xml
"""
CHANGES = {1: "Held", 601: "Held", 1099: "Held", 2: None, 602: None, 1098: None}
FATES = {"published": 1075, "rejected": 22}


@pytest.fixture
def slow_provider():
    with closing(Provider()) as provider:
        yield provider


def stall_second_page(provider):
    """Returns the event that the stall sets, and the one that ends it."""
    stalled, released = threading.Event(), threading.Event()

    def stall(asked, reply):
        if asked["start"]:
            stalled.set()
            released.wait(240)

    provider.page_size, provider.fault = 4, stall
    provider.requests.clear()
    return stalled, released


@pytest.mark.parametrize("is_rerun", [False, True], ids=["first run", "rerun"])
def test_runs_that_were_harvesting_or_half_indexed_finish(
    hub, provider, slow_provider, new_environment, tmp_path, is_rerun
):
    environment, release = new_environment(), tmp_path / "release"
    script = HOLD_BATCHES.format(first=str(tmp_path / "first"), release=str(release))
    rules = hub.rules("maps", transform={"hold.py": script}, **CHECKS)
    hub.source("maps", harvest=provider.harvest(), rules=rules)
    hub.source("slow", harvest=slow_provider.harvest(), rules=hub.rules("slow", **CHECKS))
    catalogue(provider)
    catalogue(slow_provider, size=20)

    # Two workers are held, and the third takes the first batch to the index.
    with serving_released(hub.folder, **environment, STOOK_WORKERS="3") as old:
        for source in ("maps", "slow") if is_rerun else ():
            assert old.run(source)["status"] == "done"
        before = old.dev.harvest()
        next_second(old.dev)
        change(provider, CHANGES)
        change(slow_provider, {3: None} | dict.fromkeys(range(10, 17), "Edited"))
        stalled, released = stall_second_page(slow_provider)
        harvesting = old.start("slow")
        assert stalled.wait(60)
        indexing = old.start("maps")
        wait_for(lambda: old.status(indexing)["settled"] > 50)
        assert [old.status(run)["status"] for run in (harvesting, indexing)] == ["running"] * 2
    release.touch()
    released.set()

    with serving(hub.folder, **environment) as site:
        maps, slow = site.finish(indexing), site.finish(harvesting)
        assert counts(maps) == FATES | {"deleted": 3}, maps["error"]
        assert (slow["published"], slow["rejected"]) == (18, 1), slow["error"]
        first_pages = [each for each in slow_provider.requests if "metadataPrefix" in each]
        assert len(first_pages) == 1, "The harvest goes on from its last token."

        after = site.dev.harvest()
        assert {key for key, each in after.items() if each.xml} == {
            f"oai:test:{source}:{item.id}"
            for source, items in (("maps", provider.items), ("slow", slow_provider.items))
            for item in items
            if "dc:title" in (item.xml or "")
        }
        if is_rerun:
            assert moved(before, after) == {f"r{n:04}" for n in (*CHANGES, 3, *range(10, 17))}
        found = site.api.get("indexer", "search", source="maps", facet="dc_subject")
        [subjects] = found["facets"]
        assert found["total"] == sum(v["records"] for v in subjects["values"]) == FATES["published"]
        assert site.api.get("indexer", "search", q="held")["total"] == 3
        assert site.api.get("indexer", "fields", source="maps")["records"] == FATES["published"]
        assert len(site.losses(maps)) == FATES["rejected"]
        fields = site.listed("validator", maps, "fields")
        assert max(field["records"] for field in fields) == sum(FATES.values())

        for source in ("maps", "slow"):
            assert site.run(source, full=True)["status"] == "done"
        assert not moved(after, site.dev.harvest())
