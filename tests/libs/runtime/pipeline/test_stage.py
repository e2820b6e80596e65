from dataclasses import replace
from types import SimpleNamespace
from unittest.mock import Mock

import pytest
from sqlalchemy import Column, MetaData, Table, insert, select

from stook_records import Counts, End, Progress, RunDone, RunExpired, RunStopped, Shortcut, Topic
from stook_records.errors import OutageError
from stook_runtime.database.columns import Key
from stook_runtime.pipeline.encoded_batch import EncodedBatch
from stook_runtime.pipeline.stage import PipelineStage, stage_tables
from tests.libs.records.examples import RUN, batch_of, loss, record

METADATA = MetaData()
FINDINGS, TALLIES = (
    Table(name, METADATA, *(Column(each, Key, primary_key=True) for each in ("gate", "run", "id")))
    for name in ("findings", "tallies")
)
TABLES = stage_tables(METADATA, [FINDINGS.c.run, TALLIES.c.run], lasting=[TALLIES])

SOURCE, TARGET = Topic.FILTERED, Topic.TRANSFORMED
BATCH = batch_of("ab", sequence=2)
ENCODED = EncodedBatch.of(BATCH)
EARLIER_ROWS = {("ours", "earlier", "a"), ("theirs", "earlier", "b"), ("ours", "other", "c")}


@pytest.fixture
def context(database, bus):
    with database.write() as connection:
        METADATA.create_all(connection)
        for table in (FINDINGS, TALLIES):
            connection.execute(insert(table).values(sorted(EARLIER_ROWS)))
    return SimpleNamespace(database=database, bus=bus, workers=SimpleNamespace(count=3))


@pytest.fixture
def stage(context):
    return PipelineStage(context, TABLES)


def handle(stage, event, process=lambda encoded: encoded):
    stage.subscribe(SOURCE, TARGET, process, gate="ours").handle(event)


def rows(database, table):
    with database.read() as connection:
        return {tuple(row) for row in connection.execute(select(table))}


def end_of_replay(enters_at):
    return End(replace(RUN, shortcut=Shortcut(enters_at, after="earlier")), 1)


def test_a_stage_reads_its_topic_with_a_thread_for_each_worker(stage):
    subscription = stage.subscribe(SOURCE, TARGET, Mock())
    assert (subscription.topic, subscription.threads) == (SOURCE, 3)


def test_a_batch_that_loses_nothing_goes_on_as_processed_without_news(stage, events_on):
    processed = BATCH.without_xml()
    handle(stage, ENCODED, lambda _: EncodedBatch.of(processed))
    assert (events_on(TARGET), events_on(Topic.RUNS)) == ([processed], [])


def test_a_batch_that_loses_a_record_goes_on_with_news_of_its_counts(stage, events_on):
    processed = BATCH.after([record("a"), loss("b")])
    handle(stage, ENCODED, lambda _: EncodedBatch.of(processed))
    assert events_on(TARGET) == [processed]
    assert events_on(Topic.RUNS) == [Progress(RUN.id, TARGET, 2, Counts(rejected=1, passed=1))]


def test_a_batch_that_loses_every_record_still_goes_on(stage, events_on):
    processed = BATCH.after([loss("a"), loss("b")])
    handle(stage, ENCODED, lambda _: EncodedBatch.of(processed))
    assert events_on(TARGET) == [processed]


def test_a_batch_whose_processing_raises_goes_no_further(stage, events_on):
    with pytest.raises(OutageError):
        handle(stage, ENCODED, Mock(side_effect=OutageError("Away.")))
    assert events_on(TARGET) == []


def test_an_end_marker_goes_on_unprocessed(stage, events_on):
    handle(stage, End(RUN, 3), process := Mock())
    assert (events_on(TARGET), process.called) == ([End(RUN, 3)], False)


@pytest.mark.parametrize("event", [ENCODED, End(RUN, 3)], ids=["batch", "end"])
def test_nothing_of_a_stopped_run_is_processed_or_goes_on(stage, events_on, event):
    stage.handle_event(RunStopped(RUN.id))
    handle(stage, event, process := Mock(return_value=ENCODED))
    assert (events_on(TARGET), process.called) == ([], False)


def test_stopping_one_run_leaves_the_others_running(stage, events_on):
    stage.handle_event(RunStopped("other"))
    handle(stage, ENCODED)
    assert events_on(TARGET) == [BATCH]


def test_a_stop_that_one_replica_hears_twice_holds_for_another(context, stage, events_on):
    for _ in range(2):
        stage.handle_event(RunStopped(RUN.id))
    handle(PipelineStage(context, TABLES), ENCODED)
    assert events_on(TARGET) == []


def test_expiry_deletes_the_rows_of_that_run_alone(stage, database):
    stage.handle_event(RunExpired("earlier"))
    assert rows(database, FINDINGS) == {("ours", "other", "c")}


def test_expiry_spares_the_lasting_tables(stage, database):
    stage.handle_event(RunExpired("earlier"))
    assert rows(database, TALLIES) == EARLIER_ROWS


def test_the_runs_of_a_deleted_source_leave_the_lasting_tables_too(stage, database):
    stage.handle_event(RunExpired("earlier", deleted=True))
    assert rows(database, FINDINGS) == rows(database, TALLIES) == {("ours", "other", "c")}


@pytest.mark.parametrize(
    "news", [RunDone("earlier", Counts()), RunStopped("earlier")], ids=lambda news: news.type
)
def test_other_news_of_a_run_deletes_nothing(stage, database, news):
    stage.handle_event(news)
    assert rows(database, FINDINGS) == rows(database, TALLIES) == EARLIER_ROWS


@pytest.mark.parametrize("enters_at", [TARGET, Topic.VALIDATED])
def test_a_replay_that_skips_the_stage_gets_its_rows_of_the_earlier_run(stage, database, enters_at):
    handle(stage, end_of_replay(enters_at))
    copied = EARLIER_ROWS | {("ours", RUN.id, "a")}
    assert rows(database, FINDINGS) == rows(database, TALLIES) == copied


@pytest.mark.parametrize("end", [End(RUN, 1), end_of_replay(SOURCE)], ids=["run", "replay"])
def test_a_run_that_crosses_the_stage_gets_no_earlier_rows(stage, database, end):
    handle(stage, end)
    assert rows(database, FINDINGS) == rows(database, TALLIES) == EARLIER_ROWS


def test_a_shortcuts_end_marker_may_come_twice(stage, database):
    for _ in range(2):
        handle(stage, end_of_replay(TARGET))
    assert rows(database, FINDINGS) == EARLIER_ROWS | {("ours", RUN.id, "a")}


def test_a_shortcut_spares_the_rows_of_another_stage_in_the_same_table(stage, database):
    with database.write() as connection:
        connection.execute(insert(FINDINGS).values([("theirs", RUN.id, "z")]))
    handle(stage, end_of_replay(TARGET))
    assert ("theirs", RUN.id, "z") in rows(database, FINDINGS)


def test_a_shortcuts_rows_are_stored_before_its_end_marker_goes_on(
    stage, database, bus, monkeypatch
):
    seen = []
    monkeypatch.setattr(bus, "send", lambda *_: seen.append(rows(database, FINDINGS)))
    handle(stage, end_of_replay(TARGET))
    assert seen == [EARLIER_ROWS | {("ours", RUN.id, "a")}]


def test_an_unchanged_run_stands_for_the_run_that_has_its_results(stage):
    handle(stage, End(replace(RUN, same_as="earlier"), 0))
    assert stage.unchanged_runs.original(RUN.id) == "earlier"
    assert stage.unchanged_runs.original("other") == "other"


def test_an_unchanged_run_that_comes_again_with_batches_has_its_own_results(stage):
    handle(stage, End(replace(RUN, same_as="earlier"), 0))
    handle(stage, End(RUN, 1))
    assert stage.unchanged_runs.original(RUN.id) == RUN.id
