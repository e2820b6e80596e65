import json
from types import SimpleNamespace

import pytest

from tests.support.hubs import counts, dc
from tests.support.names import unique_name

ODD_FIELD = "dc>title>@type=${x} 3/4"
FIELDS = {"dc>identifier": ["a"], ODD_FIELD: ["A title"]}


def write_source(site, name, mapping):
    """Two records whose titles have an attribute with special characters."""

    def typed(key, kind):
        return dc(key).replace("<dc:title>", f'<dc:title type="{kind}">')

    path = site.write(f"data/{name}.xml", f"<all>{typed('a', '${x} 3/4')}{typed('b', 'a|b')}</all>")
    harvest = {"kind": "xml", "path": path, "record": "dc", "id": "dc:identifier"}
    file = site.write(f"mappings/{name}.json", json.dumps(mapping))
    site.source(name, harvest=harvest, rules={"mapping": file})


@pytest.fixture(scope="module")
def source(site):
    """A source is run with one mapping. Its data is deleted, and it is reindexed with another."""
    name = unique_name("mapped")
    write_source(site, name, {"copy_to": {"dc_title": "title"}})
    first = site.run(name)
    [by_copy] = site.remote("search", "title:title", "--source", name, "--json").lines

    (site.folder / f"data/{name}.xml").unlink()
    mapping = {"include_attributes": ["type"], "error_on_delims_collision": True, "node_delim": ">"}
    site.write(f"mappings/{name}.json", json.dumps(mapping))
    [reindexed] = site.remote("reindex", name, "--json").lines
    return SimpleNamespace(name=name, first=first, by_copy=by_copy, reindexed=reindexed)


def test_a_mapping_with_an_unknown_option_is_refused(site, name):
    write_source(site, name, {"copy_too": {}})
    refused = site.remote("run", name)
    assert refused.status == 2
    assert f'mappings/{name}.json: There is no option "copy_too"' in refused.err


def test_a_field_that_the_mapping_copies_can_be_searched(source):
    assert counts(source.first) == {"published": 2}
    assert source.by_copy["total"] == 2


def test_a_changed_mapping_needs_no_harvest(source):
    assert counts(source.reindexed) == {"published": 1, "failed": 1}


def test_a_record_that_cannot_be_mapped_fails_in_a_run_and_when_tried(site, source):
    [loss] = site.losses(source.reindexed)
    assert (loss["id"], loss["cause"]) == ("b", "mapping-error")
    assert site.api.post("harvester", "sources", source.name, "tries", record="b")["loss"] == loss


def test_a_tried_record_has_the_mappings_fields(site, source):
    tried = site.api.post("harvester", "sources", source.name, "tries", record="a")
    assert tried["fields"] == FIELDS


def test_a_field_with_special_characters_in_its_name_is_searched_and_counted(site, source):
    asked = {"q": f'"{ODD_FIELD}":title', "where": f'"{ODD_FIELD}"=A title', "facet": ODD_FIELD}
    found = site.api.get("indexer", "search", source=source.name, **asked)
    assert [hit["fields"] for hit in found["items"]] == [FIELDS]
    values = [{"value": "A title", "records": 1}]
    assert found["facets"][0]["values"] == values
    assert site.remote("fields", source.name, "--field", ODD_FIELD, "--json").lines == values
