"""Sources of tables, from the harvest to the output."""

import pytest

from tests.support.hubs import counts

pytestmark = pytest.mark.one_back_end


def table_source(site, name, text, **keys):
    path = site.write(f"data/{name}.csv", text)
    site.source(name, harvest={"kind": "table", "path": path, **keys})
    return site.run(name)


def test_a_row_is_a_record_without_its_empty_cells(site, name):
    text = 'Item No,Title,Note,Title\n7,"Tom & <Jerry>, ""cats""",,Second\n\n,Nameless,,\n'
    run = table_source(site, name, text, id="Item No")
    assert counts(run) == {"published": 1, "failed": 1}
    assert site.output(run, "7") == (
        '<record><Item_No>7</Item_No><Title>Tom &amp; &lt;Jerry&gt;, "cats"</Title>'
        "<Title>Second</Title></record>"
    )


def test_a_missing_id_column_is_named(site, name):
    run = table_source(site, name, "Identifier,Title\n1,A\n", id="Identifer")
    assert run["status"] == "failed"
    assert 'Did you mean "Identifier"?' in site.losses(run)[0]["reason"]


def test_a_column_keeps_its_spelling_until_a_full_harvest(site, name):
    table_source(site, name, "Id,Title\n1,A\n", id="Id")
    run = table_source(site, name, "Id;TITLE\n1;A\n", id="Id")
    assert site.output(run, "1") == "<record><Id>1</Id><Title>A</Title></record>"
    [warning] = site.warnings(run)
    assert '"TITLE" was read as <Title>' in warning["message"]
    assert "<TITLE>" in site.output(site.run(name, full=True), "1")
