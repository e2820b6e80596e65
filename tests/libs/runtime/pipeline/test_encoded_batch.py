import json
from dataclasses import replace

import pytest
import zstandard
from hypothesis import given
from hypothesis import strategies as st

from stook_records import Batch, Counts, End, EventError, RunStarted, RunStopped, Topic, encode
from stook_records.codec import expand
from stook_runtime.bus import Message
from stook_runtime.pipeline.encoded_batch import EncodedBatch, part_of_run
from tests.libs.records.examples import OUTCOMES, RUN, batch_of, loss, record


def read(data, **headers):
    return part_of_run(Message(Topic.FILTERED, 0, 0, "run-1/0", data, headers))


def altered(version=1, **keys):
    """The message of a batch, with other values for some of its keys."""
    event = json.loads(expand(encode(batch_of("a"))))["event"] | keys
    return zstandard.compress(json.dumps({"version": version, "event": event}).encode())


@given(OUTCOMES)
def test_an_encoded_batch_opens_as_the_batch_that_it_was_made_of(outcomes):
    batch = Batch.of(RUN, 3, outcomes)
    assert EncodedBatch.of(batch).open() == batch


@given(OUTCOMES, st.integers(0, 10_000))
def test_a_batch_is_received_as_it_was_sent_with_or_without_its_headers(outcomes, sequence):
    sent = EncodedBatch.of(Batch.of(RUN, sequence, outcomes))
    assert read(sent.data, **sent.headers) == read(sent.data) == sent


def test_the_span_is_that_of_the_records_and_the_counts_include_the_losses():
    encoded = read(encode(Batch.of(RUN, 0, [record("b"), loss("c"), record("a")])))
    assert (encoded.span, encoded.counts) == (("a", "b"), Counts(rejected=1, passed=2))


HEADERS = EncodedBatch.of(batch_of("a")).headers


def test_a_batch_with_headers_is_received_without_reading_it():
    encoded = read(b"garbage", **HEADERS)
    assert (encoded.run, encoded.span, encoded.counts) == (RUN, ("a", "a"), Counts(passed=1))


def test_a_batch_with_a_garbled_header_is_read_instead():
    assert read(altered(), **dict.fromkeys(HEADERS, "{")).open() == batch_of("a")


@pytest.mark.parametrize(
    ("data", "reason"),
    [(altered(records=[{"id": "a", "xml": 5}]), r"records\.0\.xml"), (encode(End(RUN, 1)), "end")],
    ids=["a broken record", "no batch"],
)
def test_an_event_that_is_not_what_its_headers_say_is_found_when_it_is_opened(data, reason):
    encoded = read(data, **HEADERS)
    with pytest.raises(EventError, match=reason):
        encoded.open()


def test_keys_that_a_later_version_adds_are_passed_on_and_do_no_harm():
    data = altered(novelty=True)
    assert (read(data).data, read(data).open()) == (data, batch_of("a"))


def test_a_batch_opens_under_the_new_name_of_a_renamed_source():
    renamed = replace(RUN, source="charts")
    encoded = replace(EncodedBatch.of(batch_of("a")), run=renamed)
    assert encoded.open() == Batch.of(renamed, 0, [record("a")])


@pytest.mark.parametrize("batches", [0, 3])
def test_an_end_marker_is_received_as_itself(batches):
    assert read(encode(End(RUN, batches))) == End(RUN, batches)


@pytest.mark.parametrize("event", [RunStarted(RUN), RunStopped(RUN.id)], ids=lambda e: e.type)
def test_an_event_of_another_type_is_refused_with_its_type_and_topic(event):
    with pytest.raises(EventError, match=f"type {event.type} does not belong in stook.filtered"):
        read(encode(event))


GARBAGE = {
    "empty": (b"", "not a Zstandard frame"),
    "not compressed": (b"{}", "not a Zstandard frame"),
    "cut short": (altered()[:-5], "not a Zstandard frame"),
    "not JSON": (zstandard.compress(b"<r/>"), "at the top"),
    "a later version": (altered(version=2), "at version"),
    "an unknown type": (altered(type="novelty"), "at event"),
    "no counts": (altered(counts=None), "at event.batch.counts"),
    "a record without an id": (altered(records=[{"xml": ""}]), "at event.batch.records.0.id"),
}


@pytest.mark.parametrize(("data", "reason"), GARBAGE.values(), ids=GARBAGE)
def test_garbage_is_refused_with_the_reason(data, reason):
    with pytest.raises(EventError, match=reason):
        read(data)


@given(st.binary() | st.binary().map(zstandard.compress))
def test_any_bytes_that_are_no_event_raise_an_event_error(data):
    with pytest.raises(EventError):
        read(data)
