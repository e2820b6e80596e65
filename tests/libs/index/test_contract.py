import pytest

from stook_fields.expressions import one_of
from stook_fields.hits import Facet, FacetValue
from stook_fields.syntax import parse_query, quote
from stook_index.values import Document, Generation, Query, Stored
from stook_records import Format, Publication
from stook_records.errors import NotFoundError

MAPS, BOOKS = Generation("maps.old", "run-1"), Generation("Books", "run-2")


@pytest.fixture
def index(backends):
    return backends.index()


def stored(harvested_id, published_id=None, **fields):
    publication = Publication(published_id or harvested_id, ("a",), Format("p", "urn:n", "urn:s"))
    return Stored(harvested_id, publication, f"<r>{harvested_id}</r>", {"x": "<x/>"}, fields)


def document(*ids, **fields):
    return Document.of(stored(*ids, **fields), "source", "organization")


def fill(index, generation, documents):
    index.create(generation)
    index.add(generation, documents)
    return index.commit(generation)


def test_writes_are_idempotent_and_entries_sort_by_code_point(index):
    documents = [document("1", "B"), document("0", "a"), document("2", "a"), document('x,"y', "é")]
    documents += [document("3", "\uffee"), document("4", "😀")]
    assert fill(index, MAPS, documents[::-1]) == fill(index, MAPS, documents) == 6
    assert list(index.entries(MAPS)) == [each.entry for each in documents]
    assert index.fetch(MAPS, ['x,"y', "absent"]) == {'x,"y': '<r>x,"y</r>'}
    assert (index.fetch(MAPS, ["1"], "x"), index.fetch(MAPS, ["1"], "y")) == ({"1": "<x/>"}, {})
    assert list(index.entries(MAPS, start="a")) == [each.entry for each in documents[1:]]

    index.remove(MAPS, ['x,"y', "absent"])
    assert index.commit(MAPS) == 5
    assert index.fetch(MAPS, ['x,"y']) == {}
    assert [len(batch) for batch in index.records(MAPS)] == [5]
    assert index.load(MAPS, ["4", "absent"]) == [stored("4", "😀")]
    assert [(each.value, each.records) for each in index.values(MAPS, "@id")] == [
        ("B", 1),
        ("a", 2),
        ("\uffee", 1),
        ("😀", 1),
    ]
    assert (index.distinct(MAPS, "@id"), index.distinct(MAPS, "absent")) == (4, 0)


def test_a_copy_changes_apart_from_its_original(index):
    fill(index, MAPS, [document("1", colour=["red"]), document("2", colour=["red", "blue"])])
    copy = Generation(MAPS.source, "run-3")
    if not index.copy(MAPS, copy):
        fill(index, copy, [document("2", colour=["red", "blue"])])
    index.add(copy, [document("1", colour=["green"]), document("3")])
    index.remove(copy, ["2"])
    assert (index.commit(copy), index.commit(MAPS)) == (2, 2)
    assert index.search([copy], Query(facets=("colour",))).facets == [
        Facet("colour", [FacetValue("green", 1)], missing=1)
    ]
    assert [index.search([each], Query(parse_query("red"))).total for each in (MAPS, copy)] == [
        2,
        0,
    ]
    assert not index.copy(copy, BOOKS)  # It holds more leftovers than is worth copying.


def test_a_dropped_generation_is_gone(index):
    fill(index, MAPS, [document("1")])
    assert index.generations() == {MAPS}
    index.drop(MAPS)
    index.drop(MAPS)
    assert index.generations() == set()
    with pytest.raises(NotFoundError):
        index.fetch(MAPS, ["1"])
    with pytest.raises(NotFoundError):
        list(index.entries(MAPS))


def test_search_sees_exactly_the_generations_behind_an_alias(index):
    long = "word " * 10_000 + "end"
    maps = [
        document("1", title=["Old river"], type=["Map", "Map", "Image"]),
        document("9", type=["X"]),
    ]
    fill(index, MAPS, [*maps, document("2", title=[long])])
    index.add(MAPS, maps)
    index.remove(MAPS, ["9"])
    index.commit(MAPS)
    fill(index, BOOKS, [document("1", title=["River AND sea"], type=["Map"])])
    assert index.resolve("dev") is None
    assert index.search([], Query(facets=("type",))).facets == [Facet("type", [], 0)]

    index.point("dev", [MAPS, BOOKS])
    index.point("prod", [BOOKS])

    def found(text="", environment="dev", **query):
        results = index.search(index.resolve(environment), Query(parse_query(text), **query))
        return [(hit.source, hit.id) for hit in results.hits]

    assert index.resolve("dev") == [MAPS, BOOKS]
    assert found(environment="prod") == found('river "and"') == [("Books", "1")]
    assert found("river") == [("Books", "1"), ("maps.old", "1")]
    assert found(after=("Books", "1"), limit=1) == [("maps.old", "1")]
    assert found(f"title={quote(long)}") == [("maps.old", "2")]
    assert found("type=Map type=Image") == [("maps.old", "1")]
    assert found("type=map") == found('"*"="*"') == found(f"title={quote(long + 's')}") == []
    results = index.search([MAPS, BOOKS], Query(facets=("type", "no such:field"), limit=1))
    assert results.total == 3
    assert results.hits[0].fields == {"title": ["River AND sea"], "type": ["Map"]}
    assert results.facets == [
        Facet("type", [FacetValue("Map", 2), FacetValue("Image", 1)], missing=1),
        Facet("no such:field", [], missing=3),
    ]
    index.point("prod", [])
    assert index.resolve("prod") == []


@pytest.mark.parametrize(
    "text", ["${q}", "${q:x}", "{!lucene}*:*", "$term0", 'a" OR "b', "a\\ b,c"]
)
def test_text_is_never_syntax(index, text):
    fill(index, MAPS, [document(text, title=[text]), document("zz", title=["other"])])
    assert list(index.fetch(MAPS, [text])) == [text]
    results = index.search([MAPS], Query(one_of("title", [text]), facets=("title", text)))
    assert [hit.id for hit in results.hits] == [text]
    assert results.facets == [Facet("title", [FacetValue(text, 1)], 0), Facet(text, [], 1)]
    later = index.search([MAPS], Query(after=(MAPS.source, text))).hits
    assert [hit.id for hit in later] == (["zz"] if text < "zz" else [])
