import pytest

from tests.support.hubs import dc
from tests.support.names import unique_name


@pytest.fixture(scope="module")
def search(site):
    """Searches a source of four records."""
    name = unique_name("searched")
    records = [dc("1", "Café by the river", type="Image"), dc("2", "River maps", type="Map")]
    site.records(name, [*records, dc("3", "RIVER"), dc("4", "Hills", type="Image")])
    site.run(name)

    def search(where=(), **query):
        where = [f"@source={name}", *where]
        return site.api.get("indexer", "search", environment="dev", where=where, **query)

    return search


def test_words_are_found_whatever_their_case_and_accents(search):
    assert [hit["harvested_id"] for hit in search(q='cafe "river" *')["items"]] == ["1"]


def test_records_are_filtered_by_a_fields_value(search):
    assert search(where=["dc_type=Image"])["total"] == 2


def test_facets_count_every_hit_and_not_only_the_first_page(search):
    first = search(q="river", facet="dc_type", limit=2)
    values = [{"value": "Image", "records": 1}, {"value": "Map", "records": 1}]
    assert first["facets"] == [{"field": "dc_type", "values": values, "missing": 1}]


def test_a_cursor_leads_to_the_next_page(search):
    first = search(q="river", facet="dc_type", limit=2)
    rest = search(q="river", limit=2, cursor=first["next"])
    assert [hit["fields"]["dc_title"] for hit in rest["items"]] == [["RIVER"]]
    assert (rest["total"], rest["next"]) == (3, None)
