from contextlib import closing
from types import SimpleNamespace

import pytest

from tests.support.hubs import counts, dc, stylesheet
from tests.support.names import unique_name
from tests.support.processes import wait_for
from tests.support.provider import Provider, Reply, items


@pytest.fixture(scope="module")
def waiting(site):
    """A run that is stopped while it waits for a busy provider, and the run after it."""
    name, seen = unique_name("waiting"), SimpleNamespace()
    with closing(Provider()) as provider:
        provider.items = items(15)
        provider.fault = lambda asked, _: asked["start"] and Reply("", 503, {"Retry-After": "600"})
        site.source(name, harvest=provider.harvest())
        run = site.start(name)
        seen.reason = wait_for(lambda: site.status(run)["waiting"])
        seen.stop = site.remote("stop", name, "--json")
        seen.dev = site.dev.harvest(set=name)
        seen.second_stop = site.remote("stop", name)
        provider.fault = lambda *_: None
        seen.next_run = site.run(name)
    return seen


def test_a_run_that_waits_says_why(waiting):
    assert "after 600 s" in waiting.reason


def test_a_run_that_is_stopped_while_it_waits_publishes_nothing(waiting):
    assert waiting.stop.lines[0]["status"] == "stopped"
    assert waiting.dev == {}


def test_a_source_that_is_not_running_cannot_be_stopped(waiting):
    assert waiting.second_stop.status == 2


def test_the_run_after_a_stopped_one_harvests_everything(waiting):
    assert counts(waiting.next_run) == {"published": 15}


def test_a_run_that_is_stopped_after_its_harvest_publishes_nothing(site, name):
    slow = stylesheet(
        '<xsl:template match="dc:title/text()"><xsl:value-of select="let $t := . return '
        'count((1 to 20000)[contains(string(.), $t)])"/></xsl:template>'
    )
    site.records(name, [dc(f"r{n}") for n in range(600)], transform=slow)
    run = site.start(name)
    wait_for(lambda: site.status(run)["harvested"])
    [stopped] = site.remote("stop", name, "--json").lines
    assert (stopped["status"], counts(stopped).get("published")) == ("stopped", None)

    site.records(name, [dc("next")])
    site.run(name)
    assert list(site.dev.harvest(set=name)) == [f"oai:test:{name}:next"]
