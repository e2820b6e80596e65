"""Each index gives what a plain reading of the fields gives, and so both give the same."""

import random
from collections import Counter

from stook_fields.expressions import matches
from stook_fields.syntax import parse_query, quote
from stook_index.values import Generation, Provenance, Query, Stored
from stook_records import Publication

WORDS = [
    "River",
    "rivers",
    "rivière",
    "Map",
    "MAPS",
    "or",
    "1900",
    "東京",
    "ß",
    "${x}",
    "a:b",
    "snake_Case",
    "Long" * 30,
    "\\",
]
FIELDS = ["title", "title_sub", "type", "odd name"]


def text(chance):
    return " ".join(chance.choices(WORDS, k=chance.randint(1, 3)))


def query(chance, depth=3):
    if depth and chance.random() < 0.6:
        left, right = query(chance, depth - 1), query(chance, depth - 1)
        return chance.choice(
            ["({} OR {})", "{} and {}", "{} {}", "NOT ({} {})", "{} -({})"]
        ).format(left, right)
    field, value = quote(chance.choice([*FIELDS, "absent"])), quote(text(chance))
    word = chance.choice(["riv*", "*s", "r?ver*", "m*p", "東*", "*i*e", "ss", "x", "map", "*"])
    forms = [value, word, f"{field}:{value}", f"{field}:{word}", f"{field}={value}"]
    return chance.choice([*forms, f"{field}={value}*", f"{field}:*"])


def test_generated_queries_get_the_right_hits_and_facets(backends):
    chance, index = random.Random(1), backends.index()
    generations, records = [Generation("y", "1"), Generation("z", "1")], {}
    for generation in generations:
        documents = []
        for number in range(40):
            names = chance.sample(FIELDS, chance.randint(0, 4))
            fields = {name: [text(chance) for _ in range(chance.randint(1, 2))] for name in names}
            records[generation.source, key := f"{number:02}"] = fields
            documents.append(Stored(key, Publication(key, (), None), "<r/>", {}, fields))
        index.create(generation)
        # Batches of several sizes, one of which comes twice.
        for batch in (documents[:1], documents[1:4], documents[10:], documents[1:10]):
            index.add(generation, index.segment_of(batch, Provenance(generation.source, "_")))
        index.commit(generation)

    sizes = set()
    deepest = "-(a -(b -(map OR -(river))))"
    for written in [deepest, *(query(chance) for _ in range(150))]:
        expression = parse_query(written)
        expected = [key for key, fields in records.items() if matches(expression, fields)]
        results = index.search(generations, Query(expression, ("type",), 1000, limit=100))
        assert [(hit.source, hit.id) for hit in results.hits] == expected, written
        [facet] = results.facets
        values = Counter(v for key in expected for v in set(records[key].get("type", [])))
        assert {each.value: each.records for each in facet.values} == values, written
        assert facet.missing == sum("type" not in records[key] for key in expected)
        entries = index.entries(generations[0], expression)
        assert [("y", each.harvested_id) for each in entries] == [k for k in expected if "y" in k]
        sizes.add(results.total)
    assert len(sizes) > 30
