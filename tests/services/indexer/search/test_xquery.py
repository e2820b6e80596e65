from contextlib import closing
from types import SimpleNamespace

import pytest

from stook_fields.expressions import EVERYTHING
from stook_index.values import Generation
from stook_indexer.search.xquery.evaluate import ask
from stook_runtime.process.workers import WorkerLostError, Workers
from tests.support.hubs import dc, stylesheet
from tests.support.names import unique_name


@pytest.fixture(scope="module")
def source(site):
    name = unique_name("queried")
    records = [dc("a", date=1900, type="=Map"), dc("b", date="n.d."), dc("c", date=1900)]
    site.records(name, records, transform=stylesheet('<xsl:template match="dc:type"/>'))
    site.run(name)
    return name


@pytest.fixture(scope="module")
def counted(site, source, tmp_path_factory):
    file = tmp_path_factory.mktemp("query") / "q.xq"
    file.write_text("dc:date, dc:date[. = '1900'], dc:type")
    [counted] = site.remote("query", "--file", file, source, "--count", "--json").lines
    return counted


def test_results_are_listed_and_a_record_on_which_the_query_fails_is_named(site, source):
    listed = site.remote("query", "dc:date + 1", source)
    assert (listed.status, listed.out) == (1, "a\t1901\nc\t1901\n")
    assert "2 results in 2 of 3 records" in listed.err
    assert "b: The query failed, at line 1" in listed.err


def test_results_are_counted_by_value(counted):
    assert (counted["matched"], counted["results"], counted["distinct"]) == (3, 5, 2)
    assert counted["commonest"][0] == {"value": "1900", "results": 4, "records": 2}


def test_the_api_gives_the_result_that_the_command_printed(site, source, counted):
    task = next(
        e
        for e in site.api.each("indexer", "tasks")
        if e["request"].get("source") == source and e["request"]["count"]
    )
    assert site.api.get("indexer", "queries", task["id"]) == counted


def test_results_from_the_harvested_stage_are_saved_as_csv(site, source, tmp_path):
    saved = tmp_path / "types.csv"
    site.remote("query", "dc:type", source, "--stage", "harvested", "--output", saved)
    assert saved.read_text().splitlines() == ["source,id,result,error", f"{source},a,'=Map,"]


@pytest.mark.usefixtures("source")
def test_a_malformed_query_or_an_unknown_source_is_refused_at_once(site):
    for request, status in [({"expression": "dc:date["}, 422), ({"source": "nobody"}, 404)]:
        reply = site.http.post("/api/v1/indexer/queries", json={"expression": "."} | request)
        assert reply.status_code == status


def test_an_endless_query_ends_at_the_first_record():
    batch = [SimpleNamespace(xml="<r>1</r>", harvested_id=str(n)) for n in range(3)]
    index = SimpleNamespace(records=lambda *_: [batch])
    endless = "declare function local:f($n) { local:f($n) }; local:f(string(.))"
    with closing(Workers(1, 0.3, 2048)) as workers, pytest.raises(WorkerLostError, match="endless"):
        list(ask(workers, index, endless, [Generation("s", "r")], EVERYTHING))
