import threading
from types import SimpleNamespace

import pytest

from tests.support.hubs import counts, dc
from tests.support.provider import items

pytestmark = pytest.mark.one_back_end


@pytest.fixture
def slow(site, name, provider):
    """A run that stays in its harvest until `go_on` is set."""
    go_on = threading.Event()
    provider.items = items(3)
    provider.fault = lambda asked, reply: go_on.wait(60) and None
    site.source(name, harvest=provider.harvest())
    run = site.start(name)
    yield SimpleNamespace(run=run, go_on=go_on)
    go_on.set()
    site.finish(run)


def test_a_second_request_with_the_same_settings_joins_the_run(site, name, slow):
    assert site.start(name) == slow.run


@pytest.mark.usefixtures("slow")
def test_a_second_request_with_other_settings_is_refused(site, name):
    other = site.http.post(f"/api/v1/harvester/sources/{name}/runs", json={"full": True})
    assert other.status_code == 409
    assert other.headers["content-type"] == "application/problem+json"


def test_a_slow_run_does_not_hold_up_another_source(site, name, slow):
    site.records(f"{name}-2", [dc("1")])
    assert site.run(f"{name}-2")["status"] == "done"
    assert site.status(slow.run)["status"] == "running"
    slow.go_on.set()
    assert counts(site.finish(slow.run)) == {"published": 3}
