"""Each service in a process of its own, behind the front door."""

import json

import pytest

from stook.commands.sources.demo import demo_hub
from tests.support.deployments import deployment
from tests.support.derived import ANALYSIS, derive
from tests.support.hubs import counts, dc
from tests.support.sites import serving
from tests.support.visitors import PASSWORD, Visitor, words

pytestmark = pytest.mark.cluster


@pytest.fixture(scope="module")
def cluster(tmp_path_factory, stack):
    folder = tmp_path_factory.mktemp("deployment")
    with (
        demo_hub(folder / "hub"),
        deployment(folder, stack.environment(), ["validator", "transformer"]) as site,
    ):
        yield site


def results(site, sources):
    """All that a user can see of some sources, but for times and the ids of runs."""
    runs = site.remote("run", *sources, "--json").lines
    assert [run["status"] for run in runs] == ["done"] * len(sources)
    promotions = site.remote("promote", *sources, "--json").lines
    for each in (*runs, *promotions):
        for key in ("run", "started", "finished", "at", "actor"):
            each.pop(key, None)
    seen = {"runs": runs, "promotions": promotions}
    for source in sources:
        status = site.remote("status", source).out.replace(site.url, "URL")
        seen[source] = status.partition("\n\n")[2].splitlines()[1:]
        for kind in ("rejected", "findings", "fields"):
            seen[source, kind] = site.remote("report", source, "--kind", kind).out
        for prefix in ("oai_dc", "mods") if source == "wayne" else ("oai_dc",):
            seen[source, prefix] = site.prod.live(prefix=prefix, set=source)
    fields = ("@source", "@organization", "dc_type", "dc_subject", "mods_subject_topic")
    facets = [word for field in fields for word in ("--facet", field)]
    for query in ([], ["river"], ["the", "--where", f"@source={sources[0]}"]):
        [seen[str(query)]] = site.remote("search", *query, *facets, "--json").lines
    return seen


def test_the_same_feed_summaries_facets_and_reports_as_embedded(cluster, shared):
    file = shared / "data" / "oai" / "wayne-state-mods-250.xml"
    rules = {"harvest_filter": [], "transform_filter": [], "transform_report": []}
    harvest = {"kind": "xml", "path": str(file)}
    cluster.source("wayne", harvest=harvest, rules=rules, publish={"id": "$harvested_id"})
    sources = ["wayne", "archives", "library", "museum"]
    with serving(cluster.folder) as embedded:
        expected = results(embedded, sources)
    assert [run["published"] for run in expected["runs"]] == [250, 9, 16, 11]
    assert results(cluster, sources) == expected


def test_both_validators_and_both_transformers_do_work(cluster):
    def records_taken():
        scaled = [each for each in cluster.replicas if each.name in ("validator", "transformer")]
        return [
            each.metric("stook_records_total", cluster.http.headers["Authorization"])
            for each in scaled
        ]

    # Batches are cut by size too, so that a few records make many of them. Spaces are not indexed.
    records = [dc(f"r{n}", description="wide".ljust(2_100_000)) for n in range(24)]
    rules = {"harvest_filter": [], "transform_filter": [], "transform_report": []}
    harvest = {"kind": "xml", "path": cluster.write("wide.xml", f"<all>{''.join(records)}</all>")}
    harvest |= {"record": "dc", "id": "dc:identifier"}
    cluster.source("wide", harvest=harvest, rules=rules, publish={"id": "dc:identifier"})
    before = records_taken()
    assert counts(cluster.run("wide")) == {"published": 24}
    taken = [now - then for now, then in zip(records_taken(), before, strict=True)]
    assert len(taken) == 4
    assert all(taken)


def test_a_user_signs_in_and_sees_a_page_through_the_front_door(cluster):
    cluster.api.post("console", "users", name="staff", role="admin", password=PASSWORD)
    with Visitor(cluster) as visitor:
        assert visitor.get("/").headers["location"] == "/sign-in"
        visitor.headers["Origin"] = cluster.url
        assert visitor.sign_in("staff").status_code == 303
        assert "museum" in words(visitor.get("/"))


def test_every_replica_is_healthy_and_the_doctor_agrees(cluster):
    assert all(replica.is_healthy() for replica in cluster.replicas)
    assert cluster.remote("doctor").status == 0


def test_scenario_an_indexer_stops_cleanly_with_its_runs_logged_and_a_run_waits_for_it(cluster):
    # In full, since an earlier test may have run it, and an unchanged run has no batch to log.
    [run] = cluster.remote("run", "museum", "--full", "--json").lines

    [indexer] = [each for each in cluster.replicas if each.name == "indexer"]
    assert indexer.stop() == 0
    assert not indexer.is_healthy()
    assert "PROBLEM  indexer API" in cluster.remote("doctor").out
    lines = [json.loads(line) for line in indexer.log.read_text().splitlines()]
    assert any((line.get("source"), line.get("run")) == ("museum", run["run"]) for line in lines)

    waiting = cluster.start("museum")
    indexer.start()
    assert cluster.finish(waiting)["status"] == "done"


def test_the_harvester_reads_a_derived_sources_input_from_the_other_services(cluster):
    rules = {"harvest_filter": [], "transform_filter": [], "transform_report": []}
    assert counts(cluster.run("museum")) == {"published": 11, "rejected": 3, "duplicates": 1}
    # The demo's ids come from dcterms:identifier, which a row that was never transformed lacks.
    publish = ANALYSIS | {"id": "$harvested_id"}
    derive(cluster, "whole-museum", ["museum"], publish, rules, validity="all")
    run = cluster.run("whole-museum")
    assert (counts(run), run["warnings"]) == ({"published": 14}, 0)
