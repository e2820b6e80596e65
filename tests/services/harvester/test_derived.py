import pytest

from stook.commands.runs.run import run_sources
from stook.wiring.connect import connect
from stook_harvester.harvest.batches import batches
from stook_harvester.hub import Hub
from stook_harvester.hub.lineage import Lineage
from stook_records.errors import InvalidError
from tests.support.hubs import NEEDS_TITLE, counts, dc, stylesheet

SHOUTS = stylesheet(
    '<xsl:template match="dc:type/text()"><xsl:value-of select="upper-case(.)"/></xsl:template>'
)
ANALYSIS = {"enabled": False}


def derive(hub, name, sources, publish=None, rules=None, **filters):
    harvest = {"kind": "sources", "sources": sources, **filters}
    hub.source(name, harvest=harvest, publish=publish or {}, rules=rules or {})


def types(site, source):
    hits = site.api.get("indexer", "search", source=source)["items"]
    return {hit["harvested_id"]: hit["fields"]["dc_type"][0] for hit in hits}


def test_sources_are_merged_filtered_and_sampled_in_order(site, name):
    a, b, merge, rejects, sample = (f"{name}-{each}" for each in ("z", "y", "m", "r", "s"))
    by_title = {"id": f"'{name}/' || dc:title", **ANALYSIS}
    records = [dc("1", "Oak", type="map"), dc("2", "", type="map"), dc("3", "Elm", type="photo")]
    records.append(dc("4", "Elm", type="map"))  # A duplicate that the input does not publish.
    site.records(a, records, by_title, transform=SHOUTS, transform_filter=NEEDS_TITLE)
    others = [dc("1", "Oak", type="plan"), dc("2", "Ash", type="plan"), dc("3", "Yew", type="plan")]
    site.records(b, others, by_title)
    no_yew = site.rules(name, transform=stylesheet("<xsl:template match=\"/*[dc:title='Yew']\"/>"))
    derive(site, merge, [a, b], {"id": "$harvested_id"}, no_yew)
    own = {b: {"validity": "valid", "limit": 1, "duplicates": "keep"}}
    derive(site, rejects, [a, b], ANALYSIS, validity="invalid", each=own)
    derive(site, sample, [a, b], ANALYSIS, stage="harvested", query="-dc_type=photo", limit=2)
    assert f"The input {a} has no run that is done" in site.run(merge)["error"]

    done = site.remote("run", a, b, "--downstream", "--json")
    assert [(each["source"], counts(each)) for each in done.lines] == [
        (a, {"published": 2, "rejected": 1, "duplicates": 1}),
        (b, {"published": 3}),
        (merge, {"published": 3, "rejected": 1, "duplicates": 1}),
        (rejects, {"published": 2}),
        (sample, {"published": 2, "duplicates": 1}),
    ]
    oak, elm, ash = (f"{name}/{each}" for each in ("Oak", "Elm", "Ash"))
    assert types(site, merge) == {oak: "MAP", elm: "PHOTO", ash: "plan"}
    assert types(site, rejects) == {f"{a}:2": "MAP", f"{b}:1": "plan"}
    assert types(site, sample) == {oak: "map", ash: "plan"}
    served = {key for key in site.dev.live() if name in key}
    assert served == {f"oai:test:{each}" for each in (oak, elm, ash)}
    assert "dc_type" in site.remote("fields", sample).out
    assert "is an analysis" in site.remote("promote", sample).err
    rows = {line.split()[0]: line for line in site.remote("status").out.splitlines()}
    assert ("promote" in rows[merge], "promote" in rows[sample]) == (True, False)
    assert f"  ← {b} (duplicates keep, limit 1)" in site.remote("lineage", rejects).out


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


@pytest.mark.slow
def test_an_input_that_is_replaced_while_it_is_read_fails_the_run(hub, monkeypatch):
    hub.records("maps", [dc("1")])
    derive(hub, "copy", ["maps"])
    with connect(hub.folder, work=True) as api:

        def overtaken(*arguments):
            yield from batches(*arguments)
            hub.records("maps", [dc("2")])  # An equal harvest would replace nothing.
            run_sources(api, ["maps"], json=True)

        monkeypatch.setattr("stook_harvester.harvest.derived.reader.batches", overtaken)
        _, copy = run_sources(api, [], json=True)
    assert (copy["status"], copy["published"]) == ("failed", 0)
    assert "maps was harvested anew while it was being read" in copy["error"]


def test_mistakes_in_lineage_are_named(hub):
    for name, sources in {"a": ["c"], "b": ["a"], "c": ["b"], "d": ["c"], "maps": ["mapz"]}.items():
        derive(hub, name, sources)
    errors = {node.source: node.error for node in Lineage(Hub(hub.folder)).graph().nodes}
    assert "a → b → c → a" in errors["a"]
    assert "c → a → b → c" in errors["d"]
    assert errors["maps"].startswith('sources/maps.toml, line 5: "mapz" is not a source')


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"sources": ["a", "a"]}, "each once"),
        ({"sources": ["a"], "query": "(river"}, "never closed"),
        ({"sources": ["a"], "each": {"b": {"limit": 1}}}, '"b", which is not in sources'),
        ({"sources": ["a"], "each": {"a": {"limt": 1}}}, 'Did you mean "limit"'),
    ],
)
def test_mistakes_in_filters_are_named(hub, keys, message):
    derive(hub, "derived", **keys)
    with pytest.raises(InvalidError, match=message):
        Hub(hub.folder).source("derived")
