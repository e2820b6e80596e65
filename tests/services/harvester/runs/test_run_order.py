"""Runs of several sources are ordered by the harvester alone."""

import threading

import pytest

from stook_records.errors import ConflictError, InvalidError
from tests.support.derived import ANALYSIS, derive
from tests.support.hubs import NEEDS_TITLE, counts, dc
from tests.support.processes import wait_for
from tests.support.raw_api import connect


@pytest.fixture
def chain(hub):
    """`merge` is made of `a` and `b`, and `copy` of `merge`. `other` stands alone."""
    for name in ("a", "b", "other"):
        hub.records(name, [dc("1")])
    derive(hub, "merge", ["a", "b"])
    derive(hub, "copy", ["merge"])
    return hub


@pytest.fixture
def stalled(provider):
    """The [harvest] table of a feed that gives no records until the test has ended."""
    ended = threading.Event()
    provider.fault = lambda *_: ended.wait() and None
    yield {"kind": "oai", "url": provider.url, "metadata_prefix": "oai_dc"}
    ended.set()


def outcomes(api, **request):
    return [
        (e["source"], e["outcome"], e["busy"]) for e in api.post("harvester", "runs", **request)
    ]


def test_dependants_run_though_the_command_is_interrupted(chain, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("stook_client.run_follower._pause", interrupt)
    interrupted = chain.stook("run", "a", "b", "--downstream")
    assert (interrupted.status, "Interrupted" in interrupted.err) == (130, True)
    with connect(chain.folder, work=True) as api:

        def copy():
            return api.get("harvester", "sources", "copy")["last_run"]

        wait_for(lambda: copy()["status"] != "running")
        assert counts(copy()) == {"published": 2}


def test_related_sources_start_together_and_the_rest_can_be_deferred(chain):
    with connect(chain.folder) as api:
        assert outcomes(api, enough=1) == [
            ("a", "started", None),
            ("b", "started", None),
            ("other", "deferred", None),
            ("merge", "started", None),
            ("copy", "started", None),
        ]


def test_a_mistake_stops_only_its_source_and_what_depends_on_it(chain):
    chain.write("sources/b.toml", "[harvest")
    with connect(chain.folder) as api:
        assert outcomes(api, sources=["copy", "a", "b", "absent"]) == [
            ("a", "started", None),
            ("b", "refused", None),
            ("absent", "refused", None),
            ("copy", "skipped", None),
        ]


def test_a_busy_source_defers_its_whole_group(site, name, stalled):
    a, b, merge = (f"{name}-{each}" for each in "abm")
    site.records(a, [dc("1")])
    site.source(b, harvest=stalled)
    derive(site, merge, [a, b])
    busy = site.start(b, full=True)
    assert outcomes(site.api, sources=[a, b, merge]) == [(e, "deferred", b) for e in (a, b, merge)]
    assert site.api.get("harvester", "sources", a)["last_run"] is None
    with pytest.raises(ConflictError, match=f"A run of {b} is under way"):
        site.api.post("harvester", "sources", b, "downstream-runs")
    assert site.api.get("harvester", "sources", merge)["last_run"] is None
    site.api.post("harvester", "runs", busy, "stop")


def test_asking_twice_joins_the_runs_that_still_wait(site, name, stalled):
    feed, copy = f"{name}-f", f"{name}-c"
    site.source(feed, harvest=stalled)
    derive(site, copy, [feed])
    first, second = (
        [each["run"]["run"] for each in site.api.post("harvester", "runs", sources=[feed, copy])]
        for _ in range(2)
    )
    assert first == second
    site.api.post("harvester", "runs", first[0], "stop")
    assert site.finish(first[1])["status"] == "stopped"


@pytest.mark.one_back_end("cluster")  # Each lock takes one of PostgreSQL's few connections.
def test_a_source_with_many_dependants_can_be_run_downstream(site, name):
    site.records(name, [dc("1", "")], harvest_filter=NEEDS_TITLE)
    for number in range(35):
        derive(site, f"{name}-{number}", [name])
    started = site.api.post("harvester", "sources", name, "downstream-runs")
    assert [site.finish(each["run"])["status"] for each in started] == ["failed"] + ["stopped"] * 35


def test_a_hub_without_sources_says_so(hub):
    with connect(hub.folder) as api, pytest.raises(InvalidError, match="has no sources"):
        api.post("harvester", "runs")


def test_nothing_that_follows_a_failure_is_run(site, name):
    first, second, third = (f"{name}-{each}" for each in "cba")
    site.records(first, [dc("1", "")], harvest_filter=NEEDS_TITLE)
    derive(site, second, [first])
    derive(site, third, [second], ANALYSIS)
    failed = site.remote("run", third, first, "--json")
    assert [(each["source"], each["status"]) for each in failed.lines] == [
        (first, "failed"),
        (third, "stopped"),
    ]
    assert failed.status == 1

    def downstream():
        started = site.api.post("harvester", "sources", first, "downstream-runs")
        return [site.finish(each["run"])["status"] for each in started]

    site.records(first, [dc("1")], harvest_filter=NEEDS_TITLE)
    assert downstream() == ["done", "done", "done"]
    site.records(first, [dc("2", "")], harvest_filter=NEEDS_TITLE)
    assert downstream() == ["failed", "stopped", "stopped"]
    assert "that newer run is not done" in site.run(second)["error"]


def test_a_command_names_the_runs_that_it_leaves_unfinished(chain, stalled):
    chain.source("away", harvest=stalled)
    with connect(chain.folder) as api:
        api.post("harvester", "runs", sources=["away"])
    assert "Still unfinished: away." in chain.stook("run", "other").err
