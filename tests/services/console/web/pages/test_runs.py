import threading
from contextlib import closing

import pytest

from tests.support.names import unique_name
from tests.support.provider import Provider, items
from tests.support.visitors import press, settled, words


@pytest.fixture(scope="module")
def feed(site):
    """The name of a source that can be harvested incrementally. NAME-all is derived from it."""
    name = unique_name("feed")
    with closing(Provider()) as provider:
        provider.items, provider.deleted_record = items(2), "persistent"
        site.source(name, harvest=provider.harvest())
        site.source(f"{name}-all", harvest={"kind": "sources", "sources": [name]})
        site.run(name)
        yield name


def last_run(site, source):
    return site.finish(site.api.get("harvester", "sources", source)["last_run"]["run"])


def test_a_source_is_run_incrementally_with_the_sources_derived_from_it(site, staff, feed):
    shown = press(staff, staff.get(f"/sources/{feed}"), "Run with all that follows")
    assert last_run(site, f"{feed}-all")["published"] == 2
    assert shown.url.path == f"/runs/{last_run(site, feed)['run']}"
    assert last_run(site, feed)["since"]


def test_a_source_is_harvested_in_full(site, staff, feed):
    press(staff, staff.get(f"/sources/{feed}"), "Harvest in full")
    assert (last_run(site, feed)["since"], last_run(site, feed)["fetched"]) == (None, 2)


def test_the_api_runs_a_source_in_full_with_the_sources_derived_from_it(site, feed):
    first, second = site.api.post("harvester", "sources", feed, "downstream-runs", full=True)
    assert site.finish(second["run"])["status"] == "done"
    assert site.status(first["run"])["since"] is None


def test_a_run_is_stopped(site, staff, name, provider):
    released = threading.Event()
    provider.fault = lambda *_: released.wait(60) and None
    site.source(name, harvest=provider.harvest())
    page = press(staff, press(staff, staff.get(f"/sources/{name}"), "Run"), "Stop")
    released.set()
    assert f"Run of {name} stopped" in words(settled(staff, page))
