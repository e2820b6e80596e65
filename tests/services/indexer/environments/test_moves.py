import pytest

from stook_records.errors import NotFoundError
from tests.support.hubs import dc


def search(site, name, environment="dev", where=(), **query):
    where = [f"@source={name}", *where]
    return site.api.get("indexer", "search", environment=environment, where=where, **query)


def test_prod_changes_only_by_promotion_and_takes_the_same_generation(site, name):
    site.records(name, [dc("1", "Old"), dc("2"), dc("3")])
    site.run(name)
    assert site.prod.live(set=name) == {}
    site.promote(name)
    first = site.prod.live(set=name)
    assert first == site.dev.live(set=name)

    site.records(name, [dc("1", "New"), dc("2"), dc("4"), dc("5")])
    run = site.run(name)
    assert site.prod.live(set=name) == first
    assert search(site, name, "prod", q="new")["total"] == 0

    [promotion] = site.promote(name)
    assert promotion["run"] == run["run"]
    assert [promotion[key] for key in ("added", "changed", "removed", "unchanged")] == [2, 1, 1, 1]
    assert site.prod.live(set=name) == site.dev.live(set=name)
    assert search(site, name, "prod", q="new")["total"] == 1


def test_a_promotion_that_removes_much_is_held_with_its_companions(site, name):
    companion = f"{name}-2"
    site.records(name, [dc(f"r{n}") for n in range(30)])
    site.run(name)
    site.promote(name)
    site.records(name, [dc(f"r{n}") for n in range(19)])
    site.records(companion, [dc("1")])
    site.run(name)
    site.run(companion)

    held = site.promote(name, companion)
    assert [each["status"] for each in held] == ["held", "held"]
    assert held[0]["objection"] == "11 of the 30 records in prod (37%) would be removed."
    assert (len(site.prod.live(set=name)), site.prod.live(set=companion)) == (30, {})

    site.promote(name, companion, force=True)
    assert len(site.prod.live(set=name)) == 19


def test_a_source_that_was_never_run_cannot_be_promoted(site):
    with pytest.raises(NotFoundError, match="never-run"):
        site.promote("never-run")


def test_search_finds_words_counts_facets_and_pages(site, name):
    records = [dc("1", "Café by the river", type="Image"), dc("2", "River maps", type="Map")]
    site.records(name, [*records, dc("3", "RIVER"), dc("4", "Hills", type="Image")])
    site.run(name)

    assert [hit["harvested_id"] for hit in search(site, name, q='cafe "river" *')["items"]] == ["1"]
    assert search(site, name, where=["dc_type=Image"])["total"] == 2
    first = search(site, name, q="river", facet="dc_type", limit=2)
    values = [{"value": "Image", "records": 1}, {"value": "Map", "records": 1}]
    assert first["facets"] == [{"field": "dc_type", "values": values, "missing": 1}]
    rest = search(site, name, q="river", limit=2, cursor=first["next"])
    assert [hit["fields"]["dc_title"] for hit in rest["items"]] == [["RIVER"]]
    assert (rest["total"], rest["next"]) == (3, None)
