from contextlib import closing
from types import SimpleNamespace

import pytest

from stook_fields.expressions import EVERYTHING
from stook_index.values import Generation
from stook_indexer.search.xquery.evaluate import ask
from stook_runtime.process.workers import WorkerLostError, Workers
from tests.support.hubs import dc, stylesheet


def test_results_are_listed_counted_and_saved(site, name, tmp_path):
    records = [dc("a", date=1900, type="=Map"), dc("b", date="n.d."), dc("c", date=1900)]
    site.records(name, records, transform=stylesheet('<xsl:template match="dc:type"/>'))
    site.run(name)

    listed = site.remote("query", "dc:date + 1", name)
    assert (listed.status, listed.out) == (1, "a\t1901\nc\t1901\n")
    assert "2 results in 2 of 3 records" in listed.err
    assert "b: The query failed, at line 1" in listed.err

    (file := tmp_path / "q.xq").write_text("dc:date, dc:date[. = '1900'], dc:type")
    [counted] = site.remote("query", "--file", file, name, "--count", "--json").lines
    assert (counted["matched"], counted["results"], counted["distinct"]) == (3, 5, 2)
    assert counted["commonest"][0] == {"value": "1900", "results": 4, "records": 2}
    task = next(
        e
        for e in site.api.each("indexer", "tasks")
        if e["request"].get("source") == name and e["request"]["count"]
    )
    assert site.api.get("indexer", "queries", task["id"]) == counted

    saved = tmp_path / "types.csv"
    site.remote("query", "dc:type", name, "--stage", "harvested", "--output", saved)
    assert saved.read_text().splitlines() == ["source,id,result,error", f"{name},a,'=Map,"]

    for request, status in [({"expression": "dc:date["}, 422), ({"source": "nobody"}, 404)]:
        reply = site.http.post("/api/v1/indexer/queries", json={"expression": "."} | request)
        assert reply.status_code == status


def test_an_endless_query_ends_at_the_first_record():
    batch = [SimpleNamespace(xml="<r>1</r>", harvested_id=str(n)) for n in range(3)]
    index = SimpleNamespace(records=lambda *_: [batch])
    endless = "declare function local:f($n) { local:f($n) }; local:f(string(.))"
    with closing(Workers(1, 0.3, 2048)) as workers, pytest.raises(WorkerLostError, match="endless"):
        list(ask(workers, index, endless, [Generation("s", "r")], EVERYTHING))
