import hashlib
from dataclasses import replace

import pytest

from stook_fields.expressions import one_of
from stook_fields.hits import Facet, FacetValue
from stook_fields.syntax import parse_query, quote
from stook_index.values import Entry, Generation, Listing, Provenance, Query, Stored
from stook_records import Format, Publication
from stook_records.errors import NotFoundError
from tests.support.backends import backends_of
from tests.support.hubs import Hub

MAPS, BOOKS = Generation("maps.old", "run-1"), Generation("Books", "run-2")


@pytest.fixture
def index(backends):
    return backends.index()


@pytest.fixture(scope="module")
def new_index(new_environment, tmp_path_factory):
    """Gives an empty index, for a fixture that several tests read."""
    return lambda: backends_of(
        new_environment(), Hub(tmp_path_factory.mktemp("hub")).folder
    ).index()


def stored(harvested_id, published_id=None, **fields):
    publication = Publication(published_id or harvested_id, ("a",), Format("p", "urn:n", "urn:s"))
    return Stored(harvested_id, publication, f"<r>{harvested_id}</r>", {"x": "<x/>"}, fields)


def entry(record):
    digest = hashlib.blake2b(f"{record.xml}\0<x/>".encode(), digest_size=16).hexdigest()
    return Entry(
        record.publication.id,
        record.harvested_id,
        Listing.of(record.publication),
        digest,
        len(record.xml),
    )


def add(index, generation, records):
    index.add(generation, index.segment_of(records, Provenance(generation.source, "organization")))


def fill(index, generation, records):
    index.create(generation)
    add(index, generation, records)
    return index.commit(generation)


DOCUMENTS = [stored("1", "B"), stored("0", "a"), stored("2", "a"), stored('x,"y', "é")]
DOCUMENTS += [stored("3", "\uffee"), stored("4", "😀")]


@pytest.fixture(scope="module")
def filled(new_index):
    """Both generations were written twice, and BOOKS then lost a record. Commits gave `sizes`."""
    index, sizes = new_index(), {}
    for generation in (MAPS, BOOKS):
        sizes[generation] = [fill(index, generation, DOCUMENTS[::-1])]
        add(index, generation, DOCUMENTS)
        sizes[generation].append(index.commit(generation))
    index.remove(BOOKS, ['x,"y', "absent"])
    sizes[BOOKS].append(index.commit(BOOKS))
    index.sizes = sizes
    return index


def test_writing_records_again_adds_none(filled):
    assert filled.sizes[MAPS] == [6, 6]


def test_entries_sort_by_code_point(filled):
    assert list(filled.entries(MAPS)) == [entry(each) for each in DOCUMENTS]


def test_entries_start_at_a_published_id(filled):
    assert list(filled.entries(MAPS, start="a")) == [entry(each) for each in DOCUMENTS[1:]]


def test_fetching_gives_the_xml_of_the_ids_that_exist(filled):
    assert filled.fetch(MAPS, ['x,"y', "absent"]) == {'x,"y': '<r>x,"y</r>'}


def test_an_extra_format_is_fetched_only_where_a_record_has_it(filled):
    assert (filled.fetch(MAPS, ["1"], "x"), filled.fetch(MAPS, ["1"], "y")) == ({"1": "<x/>"}, {})


def test_a_removed_record_is_not_counted_fetched_or_listed(filled):
    assert filled.sizes[BOOKS][-1] == 5
    assert filled.fetch(BOOKS, ['x,"y']) == {}
    assert [len(batch) for batch in filled.records(BOOKS)] == [5]


def test_loading_gives_a_record_as_it_was_stored(filled):
    assert filled.load(BOOKS, ["4", "absent"]) == [stored("4", "😀")]


def test_a_fields_values_sort_by_code_point_and_count_the_remaining_records(filled):
    values = [(each.value, each.records) for each in filled.values(BOOKS, "@id")]
    assert values == [("B", 1), ("a", 2), ("\uffee", 1), ("😀", 1)]


def test_a_fields_distinct_values_are_counted(filled):
    assert (filled.distinct(BOOKS, "@id"), filled.distinct(BOOKS, "absent")) == (4, 0)


def test_more_distinct_values_than_fit_in_memory_are_counted(index, monkeypatch):
    monkeypatch.setattr("stook_index.sqlite.queries._MOST_IN_MEMORY", 2)
    index.create(MAPS)
    for key in "1234":
        add(index, MAPS, [stored(key, colour=["red", key])])
    index.commit(MAPS)
    assert index.distinct(MAPS, "colour") == 5


def test_a_replaced_or_removed_record_is_not_found_or_counted(index):
    fill(index, MAPS, [stored("1", colour=["red"]), stored("2", colour=["red", "blue"])])
    add(index, MAPS, [stored("1", colour=["green"]), stored("3")])
    index.remove(MAPS, ["2"])
    assert index.commit(MAPS) == 2
    assert index.search([MAPS], Query(facets=("colour",))).facets == [
        Facet("colour", [FacetValue("green", 1)], missing=1)
    ]
    totals = [index.search([MAPS], Query(parse_query(e))).total for e in ("red", "-red", "gr*")]
    assert totals == [0, 2, 1]


def test_a_batch_without_records_adds_none(index):
    assert fill(index, MAPS, []) == 0
    assert index.search([MAPS], Query(parse_query("-red"), ("colour",))).total == 0


def test_a_repeated_published_id_is_noticed_until_one_of_its_records_is_removed(index):
    fill(index, MAPS, [stored("1", "a"), stored("2", "b")])
    add(index, MAPS, [stored("3", "a")])
    index.commit(MAPS)
    assert index.repeats_an_id(MAPS)
    index.remove(MAPS, ["1"])
    index.commit(MAPS)
    assert not index.repeats_an_id(MAPS)


def test_large_and_small_records_of_one_batch_each_come_back_whole(index):
    sizes = [10, 200_000, 30_000, 30_000, 10, 10]
    records = [
        replace(stored(str(n)), xml=f"<r>{str(n) * size}</r>") for n, size in enumerate(sizes)
    ]
    fill(index, MAPS, records)
    assert [each for batch in index.records(MAPS) for each in batch] == records


def test_a_dropped_generation_is_gone(index):
    fill(index, MAPS, [stored("1")])
    assert index.generations() == {MAPS}
    index.drop(MAPS)
    index.drop(MAPS)
    assert index.generations() == set()
    with pytest.raises(NotFoundError):
        index.fetch(MAPS, ["1"])
    with pytest.raises(NotFoundError):
        list(index.entries(MAPS))


LONG = "word " * 10_000 + "end"


@pytest.fixture(scope="module")
def aliased(new_index):
    index = new_index()
    maps = [
        stored("1", title=["Old river"], type=["Map", "Map", "Image"]),
        stored("9", type=["X"]),
    ]
    fill(index, MAPS, [*maps, stored("2", title=[LONG])])
    add(index, MAPS, maps)
    index.remove(MAPS, ["9"])
    index.commit(MAPS)
    fill(index, BOOKS, [stored("1", title=["River AND sea"], type=["Map"])])
    index.point("dev", [MAPS, BOOKS])
    index.point("prod", [BOOKS])
    return index


def found(index, text="", environment="dev", **query):
    results = index.search(index.resolve(environment), Query(parse_query(text), **query))
    return [(hit.source, hit.id) for hit in results.hits]


def test_an_alias_that_was_never_pointed_resolves_to_none(filled):
    assert filled.resolve("dev") is None


def test_an_alias_resolves_to_its_generations(aliased):
    assert aliased.resolve("dev") == [MAPS, BOOKS]


def test_an_alias_can_be_emptied(index):
    fill(index, BOOKS, [stored("1")])
    index.point("prod", [BOOKS])
    index.point("prod", [])
    assert index.resolve("prod") == []


def test_a_search_of_no_generations_has_empty_facets(aliased):
    assert aliased.search([], Query(facets=("type",))).facets == [Facet("type", [], 0)]


def test_search_sees_exactly_the_generations_behind_an_alias(aliased):
    assert found(aliased, environment="prod") == [("Books", "1")]
    assert found(aliased, "river") == [("Books", "1"), ("maps.old", "1")]


def test_a_quoted_operator_is_a_word(aliased):
    assert found(aliased, 'river "and"') == [("Books", "1")]


def test_a_search_goes_on_after_a_hit(aliased):
    assert found(aliased, after=("Books", "1"), limit=1) == [("maps.old", "1")]


def test_a_very_long_value_is_matched_to_its_end(aliased):
    assert found(aliased, f"title={quote(LONG)}") == [("maps.old", "2")]
    assert found(aliased, f"title={quote(LONG + 's')}") == []


def test_several_values_of_one_field_must_all_match(aliased):
    assert found(aliased, "type=Map type=Image") == [("maps.old", "1")]


@pytest.mark.parametrize("text", ["type=map", '"*"="*"'])
def test_an_exact_value_heeds_case_and_has_no_wildcards(aliased, text):
    assert found(aliased, text) == []


def test_the_total_and_facets_count_each_record_once_beyond_the_page_of_hits(aliased):
    results = aliased.search([MAPS, BOOKS], Query(facets=("type", "no such:field"), limit=1))
    assert results.total == 3
    assert results.hits[0].fields == {"title": ["River AND sea"], "type": ["Map"]}
    assert results.facets == [
        Facet("type", [FacetValue("Map", 2), FacetValue("Image", 1)], missing=1),
        Facet("no such:field", [], missing=3),
    ]


@pytest.mark.parametrize(
    "text", ["${q}", "${q:x}", "{!lucene}*:*", "$term0", 'a" OR "b', "a\\ b,c"]
)
def test_text_is_never_syntax(index, text):
    fill(index, MAPS, [stored(text, title=[text]), stored("zz", title=["other"])])
    assert list(index.fetch(MAPS, [text])) == [text]
    results = index.search([MAPS], Query(one_of("title", [text]), facets=("title", text)))
    assert [hit.id for hit in results.hits] == [text]
    assert results.facets == [Facet("title", [FacetValue(text, 1)], 0), Facet(text, [], 1)]
    later = index.search([MAPS], Query(after=(MAPS.source, text))).hits
    assert [hit.id for hit in later] == (["zz"] if text < "zz" else [])
