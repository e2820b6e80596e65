"""Each service is killed, and each server stopped, in the middle of a run of its own."""

import os
import random
import re
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest

from stook.commands import SERVICES
from stook_records.errors import OutageError
from stook_rules.xml.namespaces import OAI
from tests.support.backends import Stack
from tests.support.deployments import deployment
from tests.support.feeds import records_of
from tests.support.hubs import NEEDS_TITLE, counts, dc, stylesheet
from tests.support.processes import wait_for

pytestmark = pytest.mark.cluster

SEED = os.environ.get("STOOK_TEST_SEED", "1")
RECORDS = 3000
FATES = {"published": 2610, "rejected": 300, "duplicates": 90}


@pytest.fixture(scope="module")
def own_stack():
    """Other tests may be using the shared servers."""
    stack = Stack("-faults")
    yield stack
    stack("down")


@pytest.fixture(scope="module")
def cluster(tmp_path_factory, own_stack):
    folder = tmp_path_factory.mktemp("faults")
    with deployment(folder, own_stack.environment(), ["validator", "transformer"]) as site:
        # One page holds it all, so each reply must show one whole generation.
        site.write("hub.toml", '[oai]\nidentifier_prefix = "oai:test:"\npage_size = 10000')
        site.finish(start_edition(site, "start"))
        yield site


def start_edition(site, edition):
    records = [
        dc(f"r{n:04}", n % 10 and f"edition-{edition}", source=f"s{n % 2900}")
        for n in range(RECORDS)
    ]
    rules = {"harvest_filter": NEEDS_TITLE, "transform": stylesheet("")}
    site.records("maps", records, {"id": "dc:source"}, **rules)
    return site.start("maps")


def editions_in(records):
    return Counter(re.search(r"edition-([\w-]+)", each.xml)[1] for each in records.values())


def keep_reading(site, stop):
    """Every state of the feed that a harvester got. It may be turned away, but never misled."""
    states = []
    while not stop.wait(0.5):
        response = site.http.get("/oai/dev?verb=ListRecords&metadataPrefix=oai_dc")
        if response.status_code not in (502, 503):
            reply = site.dev.check(response)
            assert reply.find(f"*/{OAI}resumptionToken") is None
            states.append(editions_in(records_of([reply])))
    return states


def status(site, run):
    try:
        return site.status(run)
    except OutageError:
        return {"status": "running"}


@pytest.mark.parametrize("victim", [*SERVICES, "kafka", "postgres", "solr"])
def test_scenario_the_run_ends_with_each_record_once_and_no_reader_sees_part_of_it(
    cluster, own_stack, victim
):
    chance = random.Random(f"{SEED}/{victim}")
    # The moment is tied to the run's own progress, so that it is in mid-run on any machine.
    late = victim in ("indexer", "solr", "oai-provider")
    sign = "settled" if late else chance.choice(["fetched", "harvested"])
    stop = threading.Event()
    with ThreadPoolExecutor() as pool:
        reader = pool.submit(keep_reading, cluster, stop)
        try:
            run = start_edition(cluster, victim)
            wait_for(lambda: cluster.status(run)[sign])
            time.sleep(chance.uniform(0, 0.1))
            assert cluster.status(run)["status"] == "running"
            if victim in SERVICES:
                replica = chance.choice([each for each in cluster.replicas if each.name == victim])
                replica.kill()
                replica.start()
            else:
                own_stack("stop", victim)
                time.sleep(chance.uniform(1, 3))
                own_stack("start", victim)
            wait_for(lambda: status(cluster, run)["status"] != "running", seconds=180)
            for replica in cluster.replicas:
                replica.await_readiness()
        finally:
            stop.set()
        states = reader.result()

    ended = cluster.status(run)
    assert (ended["error"], counts(ended)) == (None, FATES)
    assert editions_in(cluster.dev.harvest()) == {victim: FATES["published"]}
    assert len({loss["id"] for loss in cluster.losses(ended)}) == len(cluster.losses(ended)) == 390
    assert len(cluster.listed("validator", ended, "findings")) == FATES["rejected"]
    assert all(list(state.values()) == [FATES["published"]] for state in states)
    assert list(cluster.api.each("harvester", "dead-letters")) == []
