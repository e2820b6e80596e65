"""A generation that starts from an earlier one ends as if it had been built afresh."""

import random

import pytest

from stook_fields.coverage import Coverage
from stook_fields.syntax import parse_query
from stook_index.sqlite import SqliteIndex
from stook_index.values import Entry, Generation, Provenance, Query, Stored
from stook_records import Publication
from stook_records.errors import OutageError
from stook_runtime.chunks import chunks

PROVENANCE = Provenance("maps", "A library")
FIRST, SECOND = Generation("maps", "1"), Generation("maps", "2")


def record(key, word="river"):
    fields = {"title": [f"A {word}"], word: [key, key]}
    return Stored(key, Publication(f"oai:{key}", ("maps",), None), f"<r>{word}</r>", {}, fields)


def send(index, generation, batch):
    """Adds a batch as the indexer does, and gives the records that had to be written."""
    inherited = index.inherited(generation, batch[0].harvested_id, batch[-1].harvested_id)
    kept = [
        each.harvested_id
        for each in batch
        if Entry.of(each.harvested_id, each.publication, each.xml, {}) in inherited
    ]
    written = [each for each in batch if each.harvested_id not in kept]
    index.add(generation, index.segment_of(written, PROVENANCE), kept)
    return written


def contents(index, generation):
    found = [
        index.search([generation], Query(parse_query(text), ("title", "lake"), limit=100))
        for text in ("", "river", "NOT lake", 'title="A hill"')
    ]
    values = list(index.values(generation, "title")), index.distinct(generation, "river")
    return list(index.entries(generation)), list(index.records(generation)), found, values


@pytest.fixture
def embedded(tmp_path):
    """FIRST has the records a, b and c, and SECOND has been created from it."""
    index, records = SqliteIndex(tmp_path), [record(key) for key in "abc"]
    index.create(FIRST)
    send(index, FIRST, records)
    index.create_from(SECOND, FIRST, Coverage.of(each.fields for each in records))
    return index


def test_a_chain_of_generations_gives_what_new_ones_give(backends):
    chance, index, fresh = random.Random(3), backends.index(), Generation("maps", "fresh")
    records = {key: record(key) for key in map(str, range(10, 50))}
    earlier, coverage = Generation("maps", "lost"), Coverage()
    for number in range(5):
        for key in chance.sample(sorted(records), 2):
            del records[key]
        for key in map(str, chance.sample(range(10, 60), 3)):
            records[key] = record(key, chance.choice(["lake", "hill"]))
        generation = Generation("maps", str(number))
        index.create_from(generation, earlier, coverage)
        batches, written = list(chunks(map(records.get, sorted(records)), 15)), {}
        for batch in chance.sample(batches * 2, len(batches) * 2):  # Twice, and in any order.
            written[batch[0].harvested_id] = send(index, generation, batch)
        assert index.commit(generation) == len(records)
        coverage = Coverage.of(each.fields for batch in written.values() for each in batch)
        earlier, coverage = generation, coverage + index.kept_coverage(generation)
        assert coverage == Coverage.of(each.fields for each in records.values())

        index.create(fresh)
        send(index, fresh, list(records.values()))
        index.commit(fresh)
        assert contents(index, generation) == contents(index, fresh)
        index.drop(fresh)


def test_only_the_records_that_changed_are_written(embedded):
    batch = [record("a"), record("b", "lake"), record("d")]
    assert send(embedded, SECOND, batch) == batch[1:]
    assert embedded.commit(SECOND) == 3


def test_the_earlier_generation_stays_as_it_was_and_can_be_dropped(embedded):
    before = contents(embedded, FIRST)
    send(embedded, SECOND, [record("a"), record("b", "lake")])
    embedded.commit(SECOND)
    assert contents(embedded, FIRST) == before
    embedded.drop(FIRST)
    assert embedded.fetch(SECOND, ["a", "b", "c"]) == {"a": "<r>river</r>", "b": "<r>lake</r>"}


def test_a_kept_record_that_was_removed_and_comes_again_is_counted_once(embedded):
    send(embedded, SECOND, [record("a"), record("b")])
    embedded.remove(SECOND, ["b"])
    assert send(embedded, SECOND, [record("a"), record("b")]) == [record("b")]
    assert embedded.kept_coverage(SECOND) == Coverage.of([record("a").fields])


def test_a_generation_with_many_removed_records_is_not_inherited(embedded):
    send(embedded, SECOND, [record("a"), record("b", "lake")])
    embedded.commit(SECOND)
    embedded.create_from(third := Generation("maps", "3"), SECOND, Coverage())
    assert embedded.inherited(third, "a", "z") == []


def test_a_batch_cannot_keep_what_its_generation_has_lost_meanwhile(embedded):
    embedded.create(SECOND)
    with pytest.raises(OutageError, match="afresh"):
        embedded.add(SECOND, embedded.segment_of([], PROVENANCE), ["a"])
