"""A harvest goes in through the intake, and comes out as batches."""

from dataclasses import replace

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from stook_harvester.harvest.batches import batches, find_record
from stook_harvester.models.bookmark import Bookmark
from stook_harvester.readers import Begin, Deleted, Excluded, Found, Retract, Unusable
from stook_records import Counts, Loss, Record
from stook_records.errors import NotFoundError
from stook_records.limits import BATCH_BYTES, BATCH_RECORDS, ID_BYTES
from tests.libs.records.examples import ORDERED_IDS, RUN
from tests.support.harvests import found

ENVELOPE = (
    '<record xmlns="http://www.openarchives.org/OAI/2.0/"><header><identifier>a</identifier>'
    '</header><metadata><r xmlns="urn:r">A map</r></metadata></record>'
)


def numbered(number):
    return [found(f"{n:04}") for n in range(number)]


def sized(record_id, size):
    return found(record_id, f"<r>{'x' * (size - len('<r></r>'))}</r>")


def unusable(record_id, cause="no-id", reason="It has no id."):
    return Unusable(record_id, cause, reason)


def ids_in(made):
    return [[each.id for each in batch.records] for batch in made]


def test_records_go_in_order_of_id_by_code_point(harvester):
    assert ids_in(harvester.cut(map(found, reversed(ORDERED_IDS)))) == [ORDERED_IDS]


def test_a_records_xml_is_sent_as_it_was_found(harvester):
    xml = "<r  a='1'>é\r\n&#233;<!-- 😀 --></r>"
    [batch] = harvester.cut([found("a", xml)])
    assert batch.records == (Record("a", xml),)


def test_an_oai_record_is_sent_without_its_envelope(harvester):
    [batch] = harvester.cut([Found("a", "page 1", ENVELOPE, enveloped=True)])
    assert batch.records == (Record("a", '<r xmlns="urn:r">A map</r>'),)


def test_an_oai_record_keeps_its_envelope_if_the_source_keeps_headers(harvester):
    harvest = harvester.store([Found("a", "page 1", ENVELOPE, enveloped=True)])
    assert harvester.batches(harvest, keep_header=True)[0].records == (Record("a", ENVELOPE),)


def test_a_harvest_of_exactly_the_record_limit_is_one_batch(harvester):
    assert list(map(len, ids_in(harvester.cut(numbered(BATCH_RECORDS))))) == [BATCH_RECORDS]


def test_a_longer_harvest_is_cut_at_the_record_limit_into_numbered_batches(harvester):
    facts = numbered(2 * BATCH_RECORDS + 1)
    made, ids = harvester.cut(reversed(facts)), [each.id for each in facts]
    assert ids_in(made) == [ids[:BATCH_RECORDS], ids[BATCH_RECORDS:-1], ids[-1:]]
    assert [(each.run, each.sequence) for each in made] == [(RUN, 0), (RUN, 1), (RUN, 2)]


def test_losses_count_towards_the_record_limit(harvester):
    made = harvester.cut([*(unusable(each.id) for each in numbered(BATCH_RECORDS)), found("a")])
    assert [each.counts for each in made] == [Counts(failed=BATCH_RECORDS), Counts(passed=1)]


@pytest.mark.parametrize(("over", "expected"), [(0, ["ab", "c"]), (1, ["a", "bc"])])
def test_a_batch_is_filled_up_to_the_byte_limit_and_no_further(harvester, over, expected):
    half = BATCH_BYTES // 2
    made = harvester.cut([sized("a", half), sized("b", half + over), found("c")])
    assert list(map("".join, ids_in(made))) == expected


def test_the_byte_limit_counts_bytes_and_not_characters(harvester):
    xml = f"<r>{'é' * (BATCH_BYTES // 3)}</r>"
    assert ids_in(harvester.cut([found("a", xml), found("b", xml)])) == [["a"], ["b"]]


def test_a_record_over_the_byte_limit_travels_alone(harvester):
    made = harvester.cut([found("a"), sized("b", BATCH_BYTES + 1), found("c"), found("d")])
    assert ids_in(made) == [["a"], ["b"], ["c", "d"]]


def test_of_records_with_one_id_the_first_is_kept_and_the_others_say_why_not(harvester):
    texts = {"page 9": "<first/>", "page 2": "<other/>", "page 1": "<first/>"}
    [batch] = harvester.cut(found("a", xml, origin) for origin, xml in texts.items())
    assert batch.records == (Record("a", "<first/>"),)
    assert {(each.id, each.fate, each.step) for each in batch.losses} == {
        ("a", "duplicate", "harvest")
    }
    kept = "the one at page 9, which was kept."
    assert [(each.cause, each.reason) for each in batch.losses] == [
        ("conflicting-id", f"The record at page 2 has the id, but not the content, of {kept}"),
        ("repeated-id", f"The record at page 1 is a copy of {kept}"),
    ]


def test_ids_that_differ_in_case_spaces_or_normal_form_are_not_duplicates(harvester):
    ids = ["E", "e", "e ", "e\u0301", "é"]
    assert ids_in(harvester.cut(map(found, ids))) == [ids]


def test_a_duplicate_is_found_across_the_end_of_a_batch(harvester):
    facts = numbered(BATCH_RECORDS)
    first, second = harvester.cut([*facts, facts[-1], found("z")])
    assert (first.counts, second.counts) == (Counts(passed=BATCH_RECORDS), Counts(1, passed=1))
    assert [each.id for each in second.losses] == [facts[-1].id]


def test_duplicates_that_fill_whole_batches_are_each_counted_once(harvester):
    made = harvester.cut([found("a")] * (2 * BATCH_RECORDS + 1))
    assert ids_in(made) == [["a"], [], []]
    assert sum((each.counts for each in made), Counts()) == Counts(2 * BATCH_RECORDS, passed=1)


def test_an_unusable_record_fails_with_its_cause_and_reason(harvester):
    [batch] = harvester.cut([unusable("row 2"), found("a")])
    assert batch.losses == (Loss("row 2", "failed", "harvest", "no-id", "It has no id."),)


def test_an_unusable_record_does_not_make_a_duplicate_of_a_usable_one(harvester):
    [batch] = harvester.cut([unusable("a"), found("a"), unusable("a"), found("a")])
    assert batch.counts == Counts(duplicates=1, failed=2, passed=1)


def test_a_record_whose_id_is_too_long_fails_under_the_start_of_its_id(harvester):
    [batch] = harvester.cut([found("a" * ID_BYTES), found("b" * (ID_BYTES + 1))])
    assert ids_in([batch]) == [["a" * ID_BYTES]]
    assert [(each.id, each.cause) for each in batch.losses] == [("b" * 200 + "…", "too-large")]


@pytest.mark.parametrize("gone", [Deleted, Excluded])
def test_a_record_that_is_later_said_to_be_gone_is_not_sent_or_counted(harvester, gone):
    [batch] = harvester.cut([found("a"), found("a"), found("b"), gone("a"), gone("never seen")])
    assert (ids_in([batch]), batch.counts) == ([["b"]], Counts(passed=1))


def test_a_record_that_returns_after_its_deletion_is_no_duplicate(harvester):
    [batch] = harvester.cut([found("a", "<old/>"), Deleted("a"), found("a", "<new/>")])
    assert (batch.records, batch.losses) == ((Record("a", "<new/>"),), ())


def test_the_records_of_a_retracted_file_are_not_sent(harvester):
    facts = [Begin(), found("a"), Begin(), found("b"), Retract(), Begin(), found("c")]
    assert ids_in(harvester.cut(facts)) == [["a", "c"]]


@pytest.mark.parametrize("between", [[], [Bookmark()]], ids=["waiting", "stored"])
def test_a_retraction_leaves_what_came_before_it_whole(harvester, between):
    kept, lost = found("b", "<kept/>"), found("a", "<lost/>")
    facts = [kept, Begin(), lost, *between, Deleted("b"), Retract(), found("c", "<next/>")]
    [batch] = harvester.cut(facts)
    assert batch.records == (Record("b", "<kept/>"), Record("c", "<next/>"))


def test_batches_can_start_at_any_sequence(harvester):
    facts = numbered(BATCH_RECORDS)
    harvest = harvester.store([*facts, facts[-1], found("z")])
    later = batches(harvester.database, RUN, harvest, keep_header=False, start=1)
    assert list(later) == harvester.batches(harvest)[1:]


def test_what_was_read_after_the_last_bookmark_is_not_doubled_by_resuming(harvester):
    [batch] = harvester.cut([found("a"), Bookmark(), found("b"), found("c")], [found("c")])
    assert (ids_in([batch]), batch.losses) == ([["a", "c"]], ())


def test_an_incremental_harvest_gives_the_batches_of_a_full_one(harvester):
    harvester.store(map(found, "abc"))
    changes = [found("b", "<new/>"), Deleted("c"), found("d"), Bookmark(since="2020-01-01")]
    incremental = harvester.cut(changes)
    assert incremental == harvester.cut([found("a"), found("b", "<new/>"), found("d")])


def test_a_harvest_gives_the_same_batches_again_after_another_is_stored(harvester):
    harvest = harvester.store([*numbered(BATCH_RECORDS + 1), found("0001"), unusable("row 2")])
    sent = harvester.batches(harvest)
    harvester.store([Deleted("0001"), found("0002", "<new/>")])
    assert harvester.batches(harvest) == sent


FACTS = st.lists(
    st.builds(found, st.sampled_from("abc"), st.sampled_from(["<one/>", "<two/>"]))
    | st.builds(unusable, st.sampled_from("abc"))
    | st.builds(Deleted, st.sampled_from("abc")),
    max_size=12,
)


@settings(max_examples=30, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(facts=FACTS)
def test_each_record_that_is_not_deleted_has_one_fate(harvester, facts):
    facts = [*facts, found("z")]
    live = [each for n, each in enumerate(facts) if Deleted(each.id) not in facts[n:]]
    usable = [each for each in live if isinstance(each, Found)]
    first = {each.id: each.xml for each in reversed(usable)}
    [batch] = harvester.cut(facts)
    assert [(each.id, each.xml) for each in batch.records] == sorted(first.items())
    assert batch.counts == Counts(len(usable) - len(first), 0, len(live) - len(usable), len(first))


A, B, COPY, BAD = found("a"), found("b"), found("b", origin="line 2"), unusable("c")

SAME_BATCHES = {
    "the same": [A, B, COPY, BAD],
    "another order": [BAD, B, A, COPY],
    "a record has moved": [found("a", origin="line 7"), B, COPY, BAD],
    "a deleted record": [A, B, COPY, BAD, found("d"), Deleted("d")],
}
OTHER_BATCHES = {
    "XML": [found("a", "<new/>"), B, COPY, BAD],
    "an id": [found("A"), B, COPY, BAD],
    "a record fewer": [B, COPY, BAD],
    "a duplicate fewer": [A, B, BAD],
    "a duplicate's place": [A, B, found("b", origin="line 3"), BAD],
    "the kept record's place": [A, found("b", origin="line 0"), COPY, BAD],
    "a cause": [A, B, COPY, unusable("c", cause="too-deep")],
    "a reason": [A, B, COPY, unusable("c", reason="Another.")],
}


@pytest.mark.parametrize("facts", SAME_BATCHES.values(), ids=SAME_BATCHES)
def test_harvests_that_give_the_same_batches_share_a_digest(harvester, facts):
    first, second = harvester.store([A, B, COPY, BAD]), harvester.store(facts)
    assert harvester.batches(first) == harvester.batches(second)
    assert harvester.digest_of(first) == harvester.digest_of(second)


@pytest.mark.parametrize("facts", OTHER_BATCHES.values(), ids=OTHER_BATCHES)
def test_harvests_that_give_other_batches_have_other_digests(harvester, facts):
    first, second = harvester.store([A, B, COPY, BAD]), harvester.store(facts)
    assert harvester.batches(first) != harvester.batches(second)
    assert harvester.digest_of(first) != harvester.digest_of(second)


def test_the_digest_tells_an_envelope_from_a_record_with_the_same_xml(harvester):
    plain = found("a", ENVELOPE)
    assert harvester.digest([plain]) != harvester.digest([replace(plain, enveloped=True)])


@pytest.mark.parametrize(("wanted", "expected"), [("c", "c"), ("oai:hub:maps:c", "c"), (None, "b")])
def test_one_record_is_found_as_its_batch_has_it(harvester, wanted, expected):
    harvester.store([unusable("a"), found("c", "<c/>"), found("b", "<b/>"), found("c", "<late/>")])
    record = find_record(harvester.database, RUN.source, wanted, keep_header=False)
    assert record == Record(expected, f"<{expected}/>")


@pytest.mark.parametrize("wanted", ["unusable", "deleted", "unknown"])
def test_a_record_that_no_batch_has_is_not_found(harvester, wanted):
    harvester.store([found("a"), unusable("unusable"), found("deleted"), Deleted("deleted")])
    with pytest.raises(NotFoundError, match=f'no usable record with the id "{wanted}"'):
        find_record(harvester.database, RUN.source, wanted, keep_header=False)
