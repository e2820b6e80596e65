"""Kill any process at any time: nothing is lost or doubled, and the work goes on at restart."""

import threading

import psutil
import pytest

from tests.support.hubs import NEEDS_TITLE, counts, dc, stylesheet
from tests.support.processes import running, wait_for
from tests.support.provider import Item
from tests.support.raw_api import connect
from tests.support.sites import serving

RECORDS = [dc(f"r{n:04}", title=n % 10 and "T", source=f"s{n % 3900}") for n in range(4000)]
FATES = {"published": 3510, "rejected": 400, "duplicates": 90}
RULES = {"harvest_filter": NEEDS_TITLE, "transform": stylesheet("")}


@pytest.mark.slow
def test_scenario_a_run_that_is_killed_again_and_again_ends_with_each_record_once(hub, provider):
    halfway, killed = threading.Event(), threading.Event()

    def stall(asked, reply):
        if asked["start"] == 2000:
            halfway.set()
            killed.wait(60)

    provider.items = [Item(f"r{n:04}", xml) for n, xml in enumerate(RECORDS)]
    provider.page_size, provider.fault = 1000, stall
    rules = hub.rules("big", **RULES)
    hub.source("big", harvest=provider.harvest(), rules=rules, publish={"id": "dc:source"})

    with connect(hub.folder) as api:

        def first_run():
            return list(api.each("harvester", "runs"))[-1]

        moments = [halfway.is_set, lambda: first_run()["harvested"], lambda: first_run()["settled"]]
        for moment in moments:
            with running("run", "--hub", hub.folder) as process:
                wait_for(moment)
                workers = psutil.Process(process.pid).children()
                process.kill()
            killed.set()
            assert first_run()["status"] == "running"
            assert not psutil.wait_procs(workers, timeout=30)[1]
        run = first_run()
    first_pages = [each for each in provider.requests if "metadataPrefix" in each]
    assert len(first_pages) == 1, "The harvest goes on from its last token."

    with serving(hub.folder) as site:
        ended = site.finish(run["run"])
        assert counts(ended) == FATES
        assert len(site.dev.live()) == FATES["published"]
        assert len(site.losses(ended)) == 490
        assert len(site.listed("validator", ended, "findings")) == 400
        assert site.listed("validator", ended, "fields")[0]["records"] == 4000


@pytest.mark.slow
def test_a_killed_worker_costs_no_record(hub, monkeypatch):
    monkeypatch.setenv("STOOK_WORKERS", "2")
    hub.records("big", RECORDS, {"id": "dc:source"}, **RULES)
    with connect(hub.folder) as api, running("run", "--hub", hub.folder) as process:
        wait_for(lambda: any(run["settled"] for run in api.each("harvester", "runs")))
        workers = [
            c for c in psutil.Process(process.pid).children() if "spawn_main" in str(c.cmdline())
        ]
        assert workers
        for worker in workers:
            worker.kill()
        assert process.wait(120) == 0
        [run] = api.each("harvester", "runs")
    assert counts(run) == FATES
