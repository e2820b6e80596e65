import json

from tests.support.hubs import counts, dc


def test_a_changed_mapping_needs_no_harvest(site, name):
    def typed(key, kind):
        return dc(key).replace("<dc:title>", f'<dc:title type="{kind}">')

    path = site.write(f"data/{name}.xml", f"<all>{typed('a', '${x} 3/4')}{typed('b', 'a|b')}</all>")
    harvest = {"kind": "xml", "path": path, "record": "dc", "id": "dc:identifier"}
    mapping = site.write(f"mappings/{name}.json", '{"copy_too": {}}')
    site.source(name, harvest=harvest, rules={"mapping": mapping})
    refused = site.remote("run", name)
    assert refused.status == 2
    assert f'{mapping}: There is no option "copy_too"' in refused.err

    site.write(mapping, json.dumps({"copy_to": {"dc_title": "title"}}))
    assert counts(site.run(name)) == {"published": 2}
    assert site.remote("search", "title:title", "--source", name, "--json").lines[0]["total"] == 2

    (site.folder / path).unlink()
    site.write(
        mapping,
        json.dumps(
            {"include_attributes": ["type"], "error_on_delims_collision": True, "node_delim": ">"}
        ),
    )
    [run] = site.remote("reindex", name, "--json").lines
    assert counts(run) == {"published": 1, "failed": 1}
    [loss] = site.losses(run)
    assert (loss["id"], loss["cause"]) == ("b", "mapping-error")

    odd = "dc>title>@type=${x} 3/4"
    fields = {"dc>identifier": ["a"], odd: ["A title"]}
    assert site.api.post("harvester", "sources", name, "tries", record="a")["fields"] == fields
    assert site.api.post("harvester", "sources", name, "tries", record="b")["loss"] == loss
    asked = {"q": f'"{odd}":title', "where": f'"{odd}"=A title', "facet": odd}
    found = site.api.get("indexer", "search", source=name, **asked)
    assert [hit["fields"] for hit in found["items"]] == [fields]
    values = [{"value": "A title", "records": 1}]
    assert found["facets"][0]["values"] == values
    assert site.remote("fields", name, "--field", odd, "--json").lines == values
