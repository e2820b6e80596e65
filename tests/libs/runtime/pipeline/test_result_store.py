from itertools import count

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from sqlalchemy import MetaData

from stook_runtime.pipeline.encoded_batch import EncodedBatch
from stook_runtime.pipeline.result_block import pack_block, unpack_block
from stook_runtime.pipeline.result_store import ResultStore, result_table
from tests.libs.records.examples import IDS, ORDERED_IDS, batch_of

RESULTS = result_table(MetaData(), "results", "gate")
RUN_IDS = map("generated-{}".format, count())


@pytest.fixture
def store(database):
    with database.write() as connection:
        RESULTS.create(connection)
    return ResultStore(database, RESULTS, gate="first")


@pytest.fixture
def other_gate(database, store):
    return ResultStore(database, RESULTS, gate="second")


@pytest.fixture
def put(database, store):
    """Stores the results of one batch."""

    def put(sequence, lines, run="old", store=store):
        with database.write() as connection:
            store.put(connection, encoded(lines, sequence, run), pack_block(lines))

    return put


def encoded(ids, sequence=0, run="new"):
    return EncodedBatch.of(batch_of(ids, sequence, run))


def lines_of(ids):
    return {each: f"result of {each!r}".encode() for each in ids}


def earlier_ids(store, ids, run="old"):
    return ["".join(unpack_block(block)) for block in store.earlier(run, encoded(ids))]


def test_only_the_wanted_ids_are_read_from_across_blocks(store, put):
    for sequence, ids in enumerate(["abc", "def", "ghi"]):
        put(sequence, lines_of(ids))
    assert store.get("old", iter("idcad")) == lines_of("acdi")


def test_ids_before_between_and_after_the_stored_ones_have_no_result(store, put):
    put(0, lines_of("bd"))
    put(1, lines_of("fh"))
    assert store.get("old", "acefgi") == lines_of("f")


def test_a_run_without_results_gives_nothing(store):
    assert (store.get("old", "a"), earlier_ids(store, "a")) == ({}, [])


def test_a_batch_that_comes_again_replaces_its_results(store, put):
    put(0, {"a": b"first", "b": b"first"})
    put(0, {"a": b"second", "c": b"second"})
    assert store.get("old", "abc") == {"a": b"second", "c": b"second"}


def test_a_batch_that_comes_again_without_results_removes_only_its_own(store, other_gate, put):
    put(0, lines_of("a"))
    put(1, lines_of("b"))
    put(0, lines_of("c"), run="other")
    put(0, lines_of("d"), store=other_gate)
    put(0, {})
    assert list(store.get("old", "abcd")) == ["b"]
    assert [*store.get("other", "abcd"), *other_gate.get("old", "abcd")] == ["c", "d"]


def test_an_empty_batch_does_not_hide_the_batches_after_it(store, put):
    for sequence, ids in enumerate(["a", "", "c"]):
        put(sequence, lines_of(ids))
    assert store.get("old", "abc") == lines_of("ac")


def test_results_are_undone_with_the_callers_transaction(database, store):
    def put_and_fail():
        with database.write() as connection:
            store.put(connection, encoded("a"), pack_block(lines_of("a")))
            raise KeyError

    with pytest.raises(KeyError):
        put_and_fail()
    assert store.get("new", "a") == {}


def test_stores_that_share_a_table_are_kept_apart(store, other_gate, put):
    put(0, {"a": b"first", "b": b"first"})
    put(0, {"a": b"second"}, store=other_gate)
    assert store.get("old", "ab") == {"a": b"first", "b": b"first"}
    assert other_gate.get("old", "ab") == {"a": b"second"}


def test_runs_are_kept_apart(store, put):
    put(0, {"a": b"old", "b": b"old"})
    put(0, {"a": b"new"}, run="new")
    assert store.get("old", "ab") == {"a": b"old", "b": b"old"}
    assert store.get("new", "ab") == {"a": b"new"}


@pytest.mark.parametrize("size", [1, 3])
def test_ids_are_found_by_code_point_in_whatever_order_they_arrived(store, put, size):
    for start in reversed(range(0, len(ORDERED_IDS), size)):
        put(start // size, lines_of(reversed(ORDERED_IDS[start : start + size])))
    assert store.get("old", ORDERED_IDS) == lines_of(ORDERED_IDS)


def test_an_id_that_begins_with_the_last_of_the_block_before_is_reached(store, put):
    ids = ["a", "a\x01", "a\x01\x01", "a\t", "a "]
    for sequence, each in enumerate(ids):
        put(sequence, lines_of([each]))
    assert earlier_ids(store, ids[:4]) == ids[:4]


@settings(max_examples=30, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(stored=st.sets(IDS, max_size=12), others=st.sets(IDS, max_size=4), size=st.integers(1, 5))
def test_any_ids_are_found_however_they_were_cut_into_batches(store, put, stored, others, size):
    run, ids = next(RUN_IDS), sorted(stored)
    for start in range(0, len(ids), size):
        put(start // size, lines_of(ids[start : start + size]), run)
    wanted = others | set(ids[::2])
    assert store.get(run, wanted) == lines_of(wanted & stored)


def test_earlier_blocks_are_those_in_the_span_of_the_batchs_ids(store, put):
    for sequence, ids in enumerate(["ab", "cd", "ef", "gh", "ij"]):
        put(sequence, lines_of(ids))
    assert earlier_ids(store, "hdc") == ["cd", "ef", "gh"]


def test_a_first_run_has_no_earlier_blocks(store, put):
    put(0, lines_of("a"), run="new")
    assert earlier_ids(store, "a", run=None) == []


def test_a_batch_reads_at_most_four_earlier_blocks(store, put):
    for sequence, each in enumerate("abcdef"):
        put(sequence, lines_of(each))
    assert earlier_ids(store, "abcdef") == ["a", "b", "c", "d"]
