"""What engineers do with Kafka's own tools."""

import json
from contextlib import closing

import httpx
import pytest
from sqlalchemy import text

from stook_records import Topic
from tests.support.backends import PARTITIONS
from tests.support.hubs import NEEDS_TITLE, dc, stylesheet
from tests.support.processes import wait_for
from tests.support.sites import serving

pytestmark = pytest.mark.cluster

GROUPS = {
    "validator.harvested": Topic.HARVESTED,
    "transformer.filtered": Topic.FILTERED,
    "validator.transformed": Topic.TRANSFORMED,
    "indexer.validated": Topic.VALIDATED,
    "harvester.runs": Topic.RUNS,
}


def reset_groups(stack, environment):
    groups = [w for name in GROUPS for w in ("--group", f"{environment['STOOK_NAMESPACE']}.{name}")]
    said = stack(
        "kafka-tool",
        "org.apache.kafka.tools.consumer.group.ConsumerGroupCommand",
        *("--bootstrap-server", environment["STOOK_KAFKA"], *groups),
        *("--reset-offsets", "--all-topics", "--to-earliest", "--execute"),
    )
    assert "Error" not in said


def lose_derived_data(site):
    backends = site.backends()
    tables = {"validator": "batches, losses, findings, repairs, fields", "transformer": "outputs"}
    for service, names in tables.items():
        with closing(backends.database(service)) as database, database.write() as connection:
            connection.execute(text(f"TRUNCATE {names}"))
    # Between the two steps, the indexer would put an alias back.
    indexer = backends.database("indexer")
    with closing(indexer), indexer.lock("alias.dev"), indexer.lock("alias.prod"):
        for alias in ("dev", "prod"):
            name = f"{site.environment['STOOK_NAMESPACE']}_{alias}"
            admin = f"{site.environment['STOOK_SOLR']}/admin/collections"
            httpx.post(admin, data={"action": "DELETEALIAS", "name": name}).raise_for_status()
        for generation in backends.index().generations():
            backends.index().drop(generation)


def state(site, run):
    return (
        site.dev.harvest(),
        site.prod.harvest(),
        site.status(run["run"]),
        [site.listed("validator", run, kind) for kind in ("losses", "findings", "fields")],
        site.api.get("transformer", "runs", run["run"], "output", record="r1"),
        site.api.get("indexer", "search", facet="dc_title"),
    )


def test_scenario_a_reset_rebuilds_derived_data_and_moves_no_environment_back(stack, tmp_path):
    environment = stack.environment()
    with serving(tmp_path, **environment) as site:
        for title in ("First", "Second", "Third"):
            records = [dc(f"r{n}", n % 50 and title, source=n % 590 + 1) for n in range(600)]
            rules = {"harvest_filter": NEEDS_TITLE, "transform": stylesheet("")}
            site.records("maps", records, {"id": "dc:source"}, **rules)
            run = site.run("maps")
            if title == "Second":
                site.promote("maps")
        before = state(site, run)
        lose_derived_data(site)
        assert site.http.get("/oai?verb=ListRecords&metadataPrefix=oai_dc").status_code == 503
        assert "The index has lost what dev had of maps" in site.remote("doctor").out

    reset_groups(stack, environment)
    with closing(site.backends().bus()) as bus:
        assert all(bus.lag(group, topic) for group, topic in GROUPS.items())
        with serving(tmp_path, ready="/api/v1/indexer/health/ready", **environment) as site:
            wait_for(lambda: not any(bus.lag(group, topic) for group, topic in GROUPS.items()))
            wait_for(lambda: site.http.get("/oai").is_success)
            assert state(site, run) == before


def test_a_replay_falls_back_on_the_stored_records_once_kafka_has_lost_them(stack, tmp_path):
    environment = stack.environment()
    with serving(tmp_path, **environment) as site:
        site.records("maps", [dc("1"), dc("2")])
        site.run("maps")
        topic = f"{environment['STOOK_NAMESPACE']}.transformed"
        ends = [{"topic": topic, "partition": each, "offset": -1} for each in range(PARTITIONS)]
        offsets = site.folder / site.write(
            "offsets.json", json.dumps({"version": 1, "partitions": ends})
        )
        stack(
            "kafka-tool",
            "org.apache.kafka.tools.DeleteRecordsCommand",
            *("--bootstrap-server", environment["STOOK_KAFKA"], "--offset-json-file", offsets),
        )
        replay = site.remote("replay", "maps", "--from", "transformed")
        assert "2 harvested = 2 published" in replay.out
        assert "no longer has the last run" in replay.out
