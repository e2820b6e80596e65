from dataclasses import replace

from hypothesis import given
from hypothesis import strategies as st

from stook_records import Batch, Counts, ExtraFormats, Loss, Publication, Record
from tests.libs.records.examples import OUTCOMES, RUN, batch_of, loss, record

FATES = st.sampled_from(["passed", "duplicate", "rejected", "failed"])


def test_a_batch_keeps_its_records_and_its_losses_apart_and_in_order():
    batch = Batch.of(RUN, 0, iter([record("b"), loss("z"), record("a"), loss("y")]))
    assert batch.records == (record("b"), record("a"))
    assert batch.losses == (loss("z"), loss("y"))


def test_each_fate_has_its_own_count():
    fates = ["duplicate"] + ["rejected"] * 2 + ["failed"] * 3
    counts = Counts.of(4, (loss("a", fate) for fate in fates))
    assert counts == Counts(duplicates=1, rejected=2, failed=3, passed=4)
    assert counts.harvested == 10


@given(OUTCOMES, st.integers(0, 10))
def test_the_counts_of_batches_add_up_wherever_a_run_is_cut(outcomes, cut):
    first, second = Batch.of(RUN, 0, outcomes[:cut]), Batch.of(RUN, 1, outcomes[cut:])
    assert first.counts + second.counts == Batch.of(RUN, 0, outcomes).counts


@given(OUTCOMES, st.data())
def test_each_record_has_one_fate_after_every_stage(outcomes, data):
    batch = Batch.of(RUN, 0, outcomes)
    fates = {each.id: each.fate if isinstance(each, Loss) else "passed" for each in outcomes}
    for _ in range(3):
        fates |= {each.id: data.draw(FATES) for each in batch.records}
        batch = batch.after(
            each if fates[each.id] == "passed" else loss(each.id, fates[each.id])
            for each in batch.records
        )
        found = [(each.id, "passed") for each in batch.records]
        found += [(each.id, each.fate) for each in batch.losses]
        assert sorted(found) == sorted(fates.items())
        assert batch.counts.passed == len(batch.records)
        assert batch.counts.harvested == len(outcomes)


def test_a_stages_losses_follow_the_earlier_ones():
    batch = Batch.of(RUN, 0, [record("a"), loss("z")]).after([loss("a", "failed")])
    assert batch.losses == (loss("z"), loss("a", "failed"))


def test_a_batch_keeps_its_run_and_key_from_stage_to_stage():
    changed = Record("a", "<changed/>")
    batch = batch_of("a", sequence=7).after([changed])
    assert (batch.run, batch.key, batch.records) == (RUN, "run-1/7", (changed,))


def test_a_lost_record_takes_its_extra_formats_with_it():
    mods = ExtraFormats(documents={"mods": "<mods/>"})
    batch = replace(batch_of("ab"), extras={"a": mods, "b": mods})
    assert batch.after([loss("a"), record("b")]).extras == {"b": mods}


def test_a_batch_without_xml_keeps_everything_but_its_documents():
    publication = Publication("oai:a", ("maps",), None)
    batch = Batch.of(RUN, 3, [Record("a", "<r/>", publication), loss("b")])
    batch = replace(batch, extras={"a": ExtraFormats(documents={"mods": "<mods/>"})})
    assert batch.without_xml() == Batch.of(RUN, 3, [Record("a", "", publication), loss("b")])
