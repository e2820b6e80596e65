import pickle
from dataclasses import replace

from stook_records import Batch, Record
from stook_records.limits import BATCH_BYTES
from stook_runtime.pipeline.batch_cache import open_batch
from stook_runtime.pipeline.encoded_batch import EncodedBatch
from tests.libs.records.examples import RUN, loss

A, B = Record("a", "<a>1</a>"), Record("b", "<b>2</b>")


def opened(*records, sequence=0):
    return open_batch(EncodedBatch.of(Batch.of(RUN, sequence, records)))


def test_a_batch_that_a_stage_left_alone_goes_on_as_the_same_bytes():
    first = opened(A, B)
    assert first.pass_on(first.batch.after([A, B])).data is first.encoded.data


def test_a_changed_batch_goes_on_as_it_is_now():
    first = opened(A, B)
    changed = first.batch.after([A, loss("b")])
    assert first.pass_on(changed).open() == changed


def test_the_next_stage_gets_the_fields_of_the_records_that_went_on():
    first = opened(A, B)
    fields, lost = first.parsed.fields(A.xml), first.parsed.fields(B.xml)
    second = open_batch(first.pass_on(first.batch.after([A, loss("b")])))
    assert second.parsed.fields(A.xml) is fields
    assert second.parsed.fields(B.xml) is not lost


def test_other_content_under_the_same_key_is_decoded():
    first = opened(A)
    first.pass_on(first.batch)
    assert opened(B).batch.records == (B,)


def test_a_batch_opens_under_the_new_name_of_a_source_that_was_renamed_on_the_way():
    first, renamed = opened(A), replace(RUN, source="charts")
    assert open_batch(replace(first.pass_on(first.batch), run=renamed)).batch.run == renamed


def test_only_the_latest_few_batches_are_kept():
    batches = [opened(A, sequence=number) for number in range(20)]
    passed = [each.pass_on(each.batch) for each in batches]
    assert open_batch(passed[0]).parsed is not batches[0].parsed
    assert open_batch(passed[-1]).parsed is batches[-1].parsed


def test_a_very_large_batch_is_not_kept():
    first = opened(Record("a", f"<a>{'x' * BATCH_BYTES}</a>"))
    assert open_batch(first.pass_on(first.batch)).parsed is not first.parsed


def test_a_cache_that_is_sent_to_another_process_still_parses():
    parse = opened(A).parsed
    parse.fields(A.xml)
    assert pickle.loads(pickle.dumps(parse)).fields(A.xml) == {"a": ["1"]}
