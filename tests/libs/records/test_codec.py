import pytest
import zstandard
from hypothesis import given
from hypothesis import strategies as st

from stook_records import (
    Batch,
    Bundle,
    BundlePinned,
    EventError,
    Loss,
    Record,
    decode,
    encode,
)
from tests.libs.records.examples import RUN


@given(st.lists(st.builds(Record) | st.builds(Loss)))
def test_a_batch_survives_the_wire_with_a_count_for_each_record(outcomes):
    batch = Batch.of(RUN, 0, outcomes)
    assert decode(encode(batch)) == batch
    assert batch.counts.harvested == len(outcomes)


@given(st.dictionaries(st.text(), st.binary()))
def test_a_bundle_survives_the_wire_under_its_name(files):
    assert decode(encode(BundlePinned(Bundle(files)))).key == Bundle(files).name


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"{}", "not a Zstandard frame"),
        (zstandard.compress(b'{"version": 2}'), "at version"),
        (zstandard.compress(b'{"version": 1, "event": {"type": "end"}}'), "at event.end.run"),
    ],
)
def test_what_is_no_event_is_refused_with_the_reason(data, message):
    with pytest.raises(EventError, match=message):
        decode(data)
