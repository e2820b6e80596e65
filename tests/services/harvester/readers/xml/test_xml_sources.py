"""Sources of XML files, from the harvest to the output."""

from types import SimpleNamespace

import pytest

from tests.support.hubs import DC, counts, dc
from tests.support.names import unique_name
from tests.support.provider import Item

pytestmark = pytest.mark.one_back_end


def xml_source(site, name, files, **keys):
    for file, text in files.items():
        site.write(f"data/{name}/{file}", text)
    site.source(name, harvest={"kind": "xml", "path": f"data/{name}", **keys})
    return site.run(name)


def test_each_file_is_a_record_and_hashed_ids_are_warned_of(site, name):
    files = {"a.xml": dc("1"), "deep/b.XML": dc("2"), "._a.xml": "junk", "notes.txt": "junk"}
    run = xml_source(site, name, files)
    assert counts(run) == {"published": 2}
    [warning] = site.warnings(run)
    assert "Set `id` in [harvest]" in warning["message"]


def test_a_record_keeps_the_namespaces_of_its_ancestors_and_is_its_own_document(site, name):
    records = "".join(f"<item><dc:identifier>{n}</dc:identifier></item>" for n in (1, 2))
    files = {"a.xml": f"<all {DC}><box>{records}</box></all>"}
    run = xml_source(site, name, files, record="item", id="//dc:identifier")
    assert counts(run) == {"published": 2}
    assert site.output(run, "2") == f"<item {DC}><dc:identifier>2</dc:identifier></item>"


def test_a_saved_oai_reply_is_read_as_its_records(site, name, provider):
    provider.items = [Item("one", dc("1")), Item("two", None)]
    run = xml_source(site, name, {"a.xml": provider.answer({"verb": "ListRecords"}).body})
    assert counts(run) == {"published": 1, "deleted": 1}
    assert site.output(run, "one").startswith("<oai_dc:dc")


@pytest.fixture(scope="module")
def repeated(site):
    """A run of one id three times, and of a record with no id."""
    name = unique_name("repeated")
    site.records(name, [dc("1", "First"), dc("1", "Second"), dc("1", "First"), dc("")])
    return SimpleNamespace(name=name, run=site.run(name))


def test_the_first_record_with_a_repeated_id_is_kept(site, repeated):
    assert counts(repeated.run) == {"published": 1, "duplicates": 2, "failed": 1}
    assert "First" in site.output(repeated.run, "1")


def test_a_conflicting_record_is_reported_differently_from_an_exact_copy(site, repeated):
    conflict, copy, _ = site.losses(repeated.run)
    assert (conflict["cause"], copy["cause"]) == ("conflicting-id", "repeated-id")
    assert "line 3" in conflict["reason"]


def test_a_record_with_no_id_is_reported_by_its_file_and_line(site, repeated):
    _, _, nameless = site.losses(repeated.run)
    assert nameless["id"] == f"data/{repeated.name}.xml, line 5"


def test_an_external_entity_is_never_read_and_an_internal_one_is(site, name, tmp_path):
    (secret := tmp_path / "secret.txt").write_text("secret")
    files = {
        "a.xml": f'<!DOCTYPE r [<!ENTITY e SYSTEM "{secret.as_uri()}">]><r id="a">&e;</r>',
        "b.xml": '<!DOCTYPE r SYSTEM "absent.dtd" [<!ENTITY e "ours">]><r id="b">&e;</r>',
    }
    run = xml_source(site, name, files, id="@id")
    assert counts(run) == {"published": 1, "failed": 1}
    assert site.output(run, "b") == '<r id="b">ours</r>'
