import threading
from collections import Counter
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from contextlib import closing
from datetime import timedelta

import pytest

from stook_records import Topic
from stook_runtime.bus.sqlite import SqliteBus
from tests.support.backends import PARTITIONS
from tests.support.processes import wait_for

TOPIC = Topic.HARVESTED


def drain(consumer, number):
    values = []
    for _ in range(number):
        message = consumer.take(30)
        values.append(message.value)
        consumer.commit(message)
    assert consumer.take(0.3) is None
    return values


def test_each_group_gets_every_message_once_and_a_keys_in_order(bus):
    values = [b"%d" % n for n in range(20)]
    for value in values:
        bus.send(TOPIC, "key", value)
    for group in ("one", "two"):
        assert bus.lag(group, TOPIC) == 20
        with closing(bus.consumer(group, TOPIC)) as consumer:
            assert drain(consumer, 20) == values
        assert bus.lag(group, TOPIC) == 0
    with closing(bus.consumer("one", TOPIC)) as consumer:
        bus.send(TOPIC, "key", b"later")
        assert drain(consumer, 1) == [b"later"]


def test_a_message_that_is_not_committed_comes_again_and_holds_up_only_its_partition(bus):
    with closing(bus.consumer("group", TOPIC)) as consumer:
        bus.send(TOPIC, "a", b"first")
        assert consumer.take(30).value == b"first"
        bus.send(TOPIC, "a", b"second")
        bus.send(TOPIC, "d", b"other")  # A key of another partition, on either bus.
        assert drain(consumer, 1) == [b"other"]
    with closing(bus.consumer("group", TOPIC)) as consumer:
        assert drain(consumer, 2) == [b"first", b"second"]


def test_the_messages_that_follow_one_are_committed_with_it_or_all_come_again(bus):
    def take_three(consumer):
        first = consumer.take(30)
        second = wait_for(lambda: consumer.following(first))
        third = wait_for(lambda: consumer.following(second))
        assert [each.value for each in (first, second, third)] == [b"1", b"2", b"3"]
        assert consumer.following(third) is None
        return third

    for value in (b"1", b"2", b"3"):
        bus.send(TOPIC, "key", value)
    with closing(bus.consumer("group", TOPIC)) as consumer:
        take_three(consumer)
    with closing(bus.consumer("group", TOPIC)) as consumer:
        consumer.commit(take_three(consumer))
    assert bus.lag("group", TOPIC) == 0


def test_a_message_keeps_its_headers(bus):
    bus.send(TOPIC, "key", b"", {"name": "é"})
    bus.send(TOPIC, "key", b"")
    with closing(bus.reader(TOPIC)) as reader:
        assert [each.headers for each in reader.catch_up()] == [{"name": "é"}, {}]


def test_a_reader_catches_up_from_where_it_was(bus):
    with closing(bus.reader(Topic.RULES)) as reader:
        assert list(reader.catch_up()) == []
        bus.send(Topic.RULES, "a", b"1")
        bus.send(Topic.RULES, "b", b"2")
        assert {m.key: m.value for m in reader.catch_up()} == {"a": b"1", "b": b"2"}
        bus.send(Topic.RULES, "a", b"3")
        assert [m.value for m in reader.catch_up()] == [b"3"]


def test_the_embedded_log_expires_only_what_every_group_has_handled(tmp_path):
    with closing(SqliteBus(tmp_path / "bus.sqlite", timedelta(0))) as bus:
        bus.send(Topic.RULES, "kept", b"")
        bus.send(TOPIC, "handled", b"")
        with closing(bus.consumer("group", TOPIC)) as consumer:
            drain(consumer, 1)
        bus.send(TOPIC, "waiting", b"")
    with closing(SqliteBus(tmp_path / "bus.sqlite", timedelta(0))) as bus:
        bus.send(Topic.RUNS, "any", b"")
        assert [m.key for m in bus.reader(TOPIC).catch_up()] == ["waiting"]
        assert [m.key for m in bus.reader(Topic.RULES).catch_up()] == ["kept"]


def test_an_interrupted_consumer_waits_no_longer(bus):
    with closing(bus.consumer("group", TOPIC)) as consumer, ThreadPoolExecutor() as pool:
        takers = [pool.submit(consumer.take, 600) for _ in range(2)]
        bus.send(TOPIC, "key", b"")
        wait(takers, 60, FIRST_COMPLETED)
        consumer.interrupt()
        assert sorted(each.result(60) is None for each in takers) == [False, True]


def test_another_process_wakes_a_consumer_and_a_watcher(bus, backends):
    arrived = threading.Event()
    bus.watch(Topic.RULES, arrived)
    with closing(backends.bus()) as other, closing(bus.consumer("group", Topic.RULES)) as consumer:
        for value in (b"1", b"2"):
            assert consumer.take(0.3) is None
            arrived.clear()
            other.send(Topic.RULES, "key", value)
            assert arrived.wait(30)
            assert drain(consumer, 1) == [value]


@pytest.mark.one_back_end("cluster")
def test_parallelism_counts_the_threads_of_every_replica_of_a_stage(bus, backends):
    with (
        closing(bus.consumer("transformer.filtered", Topic.FILTERED, 1)) as one,
        closing(bus.consumer("transformer.filtered", Topic.FILTERED, 2)) as other,
    ):

        def count():
            assert (one.take(0), other.take(0)) == (None, None)
            with closing(backends.bus()) as asking:
                return asking.parallelism(workers=1)

        wait_for(lambda: count() == 3)


@pytest.mark.one_back_end("cluster")
def test_a_runs_batches_go_to_the_partitions_in_turn(bus):
    for sequence in range(2 * PARTITIONS):
        bus.send(TOPIC, f"run/{sequence}", b"")
    with closing(bus.reader(TOPIC)) as reader:
        assert (
            list(Counter(each.partition for each in reader.catch_up()).values()) == [2] * PARTITIONS
        )
