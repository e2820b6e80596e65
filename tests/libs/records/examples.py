"""A run, and batches of it, for tests that need no hub."""

from dataclasses import replace
from datetime import UTC, datetime

from hypothesis import strategies as st

from stook_records import Batch, Loss, Publishing, Record, Rules, Run

RUN = Run("run-1", "maps", "A library", datetime(2020, 1, 1, tzinfo=UTC), Rules("a"), Publishing())

# In order of code point. A locale, or UTF-16, would sort them otherwise.
ORDERED_IDS = [" a", "10", "9", "B", "Z", "_", "a", "a b", "a-b", "ab", "z", "é", "\uff5e", "😀"]

# No id holds a NUL.
IDS = st.sampled_from(ORDERED_IDS) | st.text(st.characters(codec="utf-8", min_codepoint=1))
OUTCOMES = st.lists(st.builds(Record, IDS) | st.builds(Loss, IDS), unique_by=lambda each: each.id)


def record(record_id):
    return Record(record_id, f"<r>{record_id}</r>")


def loss(record_id, fate="rejected"):
    return Loss(record_id, fate, "harvest_filter", "title", "Add a title.")


def batch_of(ids, sequence=0, run=RUN.id):
    return Batch.of(replace(RUN, id=run), sequence, map(record, ids))
