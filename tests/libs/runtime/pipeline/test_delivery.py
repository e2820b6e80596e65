import random
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from stook_records import End, RunFailed, RunStopped, Topic, encode
from stook_records.errors import InvalidError, OutageError
from stook_records.limits import EVENT_BYTES
from stook_runtime.pipeline.delivery import Delivery
from stook_runtime.pipeline.encoded_batch import EncodedBatch
from stook_runtime.process.metrics import Metrics
from stook_runtime.service import Part, Service, Subscription, Work
from tests.libs.records.examples import RUN, batch_of
from tests.support.processes import wait_for

BATCH = batch_of("abc")
ENCODED = EncodedBatch.of(BATCH)


class Subscriber:
    """A service with one subscription. Its handler does each of `effects` in turn, as a mock."""

    def __init__(self, bus, effects=None, topic=Topic.HARVESTED, name="validator", **options):
        self.handle, self.metrics = Mock(side_effect=effects), Metrics()
        self.stopping = threading.Event()
        self._bus, self._subscription = bus, Subscription(topic, self.handle, **options)
        context = SimpleNamespace(bus=bus, stopping=self.stopping, metrics=self.metrics)
        self._service = Service(name, context, "", Part(), Work, Part)

    @property
    def events(self):
        return [call.args[0] for call in self.handle.call_args_list]

    def lag(self):
        return self._bus.lag(self._service.group(self._subscription), self._subscription.topic)

    def metric(self, name, **labels):
        return self.metrics.registry.get_sample_value(name, labels)

    @contextmanager
    def running(self):
        delivery = Delivery(self._service, self._subscription)
        with closing(delivery.consumer), ThreadPoolExecutor(1) as pool:
            future = pool.submit(delivery.run)
            try:
                yield future
            finally:
                self.stopping.set()
                delivery.consumer.interrupt()
            future.result()

    def catch_up(self):
        with self.running() as future:
            wait_for(lambda: future.done() or not self.lag())
        assert self.lag() == 0
        return self


def fail_once(monkeypatch, owner, method):
    """The next call of a method meets an outage."""
    original, outages = getattr(owner, method), [OutageError("Away.")]

    def unreliable(*arguments):
        if outages:
            raise outages.pop()
        return original(*arguments)

    monkeypatch.setattr(owner, method, unreliable)


def test_a_batch_is_delivered_still_encoded(bus):
    bus.publish(Topic.HARVESTED, BATCH)
    assert Subscriber(bus).catch_up().events == [ENCODED]


def test_an_end_marker_is_delivered_decoded(bus):
    bus.publish(Topic.HARVESTED, End(RUN, 1))
    assert Subscriber(bus).catch_up().events == [End(RUN, 1)]


def test_the_events_of_other_topics_are_delivered_decoded_and_in_order(bus):
    events = [RunStopped(RUN.id), RunFailed(RUN.id, "No.")]
    for event in events:
        bus.publish(Topic.RUNS, event)
    assert Subscriber(bus, topic=Topic.RUNS).catch_up().events == events


def test_an_event_is_committed_only_after_it_is_handled(bus):
    bus.publish(Topic.HARVESTED, BATCH)
    lags = []
    subscriber = Subscriber(bus, lambda _: lags.append(subscriber.lag()))
    subscriber.catch_up()
    assert lags == [1]


def test_a_handler_that_meets_an_outage_gets_the_event_again(bus, events_on):
    bus.publish(Topic.HARVESTED, BATCH)
    assert Subscriber(bus, [OutageError("Away."), None]).catch_up().events == [ENCODED, ENCODED]
    assert events_on(Topic.DEAD_LETTER) == events_on(Topic.RUNS) == []


@pytest.mark.parametrize("method", ["take", "commit"])
def test_an_outage_of_the_bus_neither_loses_nor_repeats_an_event(bus, monkeypatch, method):
    def join(*arguments, real=bus.consumer):
        consumer = real(*arguments)
        fail_once(monkeypatch, consumer, method)
        return consumer

    monkeypatch.setattr(bus, "consumer", join)
    bus.publish(Topic.HARVESTED, BATCH)
    assert Subscriber(bus).catch_up().events == [ENCODED]


def test_an_event_that_waits_out_an_outage_at_a_stop_comes_again_after_it(bus, events_on):
    bus.publish(Topic.HARVESTED, BATCH)
    first = Subscriber(bus, OutageError("Away."))
    with first.running():
        wait_for(lambda: first.events)
    assert first.lag() == 1
    assert Subscriber(bus).catch_up().events == [ENCODED]
    assert events_on(Topic.DEAD_LETTER) == []


def test_a_stop_commits_the_event_in_hand_and_leaves_the_next_for_later(bus):
    later = EncodedBatch.of(batch_of("d"))  # Its key is the same, and so is its partition.
    for each in (ENCODED, later):
        bus.send(Topic.HARVESTED, each.key, each.data)
    first = Subscriber(bus, lambda _: first.stopping.set())
    with first.running() as future:
        future.result(60)
    assert (first.events, Subscriber(bus).catch_up().events) == ([ENCODED], [later])


@pytest.mark.parametrize(
    ("error", "reason"),
    [
        (InvalidError("The rules are gone."), "The rules are gone."),
        (KeyError("title"), "KeyError: 'title'"),
    ],
    ids=["one of Stook's errors", "a bug"],
)
def test_any_other_error_makes_a_dead_letter_of_the_event(bus, events_on, error, reason):
    bus.publish(Topic.HARVESTED, BATCH)
    assert Subscriber(bus, error).catch_up().events == [ENCODED]
    [letter] = events_on(Topic.DEAD_LETTER)
    assert (letter.service, letter.topic, letter.reason) == ("validator", Topic.HARVESTED, reason)
    assert (letter.event_key, letter.event) == (BATCH.key, ENCODED.data)


def test_an_error_that_quotes_an_undecodable_file_name_makes_a_dead_letter_too(bus, events_on):
    bus.publish(Topic.HARVESTED, BATCH)
    name = b"caf\xe9.xsl".decode(errors="surrogateescape")
    Subscriber(bus, InvalidError(f"{name} is gone.")).catch_up()
    [letter], [failure] = events_on(Topic.DEAD_LETTER), events_on(Topic.RUNS)
    assert letter.reason == r"caf\udce9.xsl is gone."
    assert letter.reason in failure.error


@pytest.mark.parametrize("event", [BATCH, End(RUN, 1)], ids=lambda event: event.type)
def test_giving_up_on_part_of_a_run_fails_the_run_and_names_the_dead_letter(bus, events_on, event):
    bus.publish(Topic.HARVESTED, event)
    Subscriber(bus, InvalidError("No.")).catch_up()
    [letter] = events_on(Topic.DEAD_LETTER)
    error = f"The validator gave up on the event {event.key}: No. (dead letter {letter.id})"
    assert events_on(Topic.RUNS) == [RunFailed(RUN.id, error)]


def test_giving_up_on_news_of_a_run_does_not_fail_the_run(bus, events_on):
    bus.publish(Topic.RUNS, RunStopped(RUN.id))
    Subscriber(bus, [InvalidError("No."), None], Topic.RUNS).catch_up()
    assert [each.topic for each in events_on(Topic.DEAD_LETTER)] == [Topic.RUNS]
    assert events_on(Topic.RUNS) == [RunStopped(RUN.id)]


@pytest.mark.parametrize(
    ("data", "reason"),
    [(b"garbage", "not a Zstandard frame"), (encode(RunStopped(RUN.id)), "does not belong in")],
    ids=["garbage", "another topic's event"],
)
def test_an_undecodable_event_fails_its_run_and_holds_up_nothing(bus, events_on, data, reason):
    bus.send(Topic.HARVESTED, BATCH.key, data)
    bus.publish(Topic.HARVESTED, BATCH)
    assert Subscriber(bus).catch_up().events == [ENCODED]
    [letter], [failure] = events_on(Topic.DEAD_LETTER), events_on(Topic.RUNS)
    assert (letter.event, failure.run) == (data, RUN.id)
    assert reason in letter.reason


def test_an_event_whose_key_names_no_run_fails_none(bus, events_on):
    bus.send(Topic.HARVESTED, "stray", b"garbage")
    Subscriber(bus).catch_up()
    assert [each.event_key for each in events_on(Topic.DEAD_LETTER)] == ["stray"]
    assert events_on(Topic.RUNS) == []


@pytest.mark.slow
@pytest.mark.parametrize(("share", "is_kept"), [(0.899, True), (1, False)])
def test_a_dead_letter_leaves_out_an_event_too_large_to_keep(bus, events_on, share, is_kept):
    data = random.Random(0).randbytes(int(EVENT_BYTES * share))
    bus.send(Topic.HARVESTED, BATCH.key, data)
    Subscriber(bus).catch_up()
    [letter], [failure] = events_on(Topic.DEAD_LETTER), events_on(Topic.RUNS)
    assert (len(letter.event), failure.run) == (len(data) if is_kept else 0, RUN.id)


def test_there_is_no_dead_letter_about_a_dead_letter(bus):
    bus.send(Topic.DEAD_LETTER, BATCH.key, b"garbage")
    Subscriber(bus, topic=Topic.DEAD_LETTER).catch_up()
    with closing(bus.reader(Topic.DEAD_LETTER)) as reader:
        assert [each.value for each in reader.catch_up()] == [b"garbage"]


def test_an_event_is_not_committed_until_its_dead_letter_is_sent(bus, events_on, monkeypatch):
    bus.send(Topic.HARVESTED, BATCH.key, b"garbage")
    fail_once(monkeypatch, bus, "send")
    Subscriber(bus).catch_up()
    assert (len(events_on(Topic.DEAD_LETTER)), len(events_on(Topic.RUNS))) == (1, 1)


def test_a_dead_letter_that_is_sent_twice_has_one_id(bus, events_on, monkeypatch):
    def publish(topic, event, real=bus.publish):
        if topic is Topic.RUNS and outages:
            raise outages.pop()
        real(topic, event)

    outages = [OutageError("Away.")]
    monkeypatch.setattr(bus, "publish", publish)
    bus.send(Topic.HARVESTED, BATCH.key, b"garbage")
    Subscriber(bus).catch_up()
    first, second = events_on(Topic.DEAD_LETTER)
    assert first.id == second.id


def test_each_service_and_each_message_has_a_dead_letter_of_its_own(bus, events_on):
    for _ in range(2):
        bus.send(Topic.HARVESTED, BATCH.key, b"garbage")
    for name in ("validator", "indexer"):
        Subscriber(bus, name=name).catch_up()
    assert len({each.id for each in events_on(Topic.DEAD_LETTER)}) == 4


def test_the_metrics_count_handled_records_once_and_dead_letters_apart(bus):
    for ids in ("abc", "de"):
        bus.publish(Topic.HARVESTED, batch_of(ids))
    subscriber = Subscriber(bus, [OutageError("Away."), None, InvalidError("No.")]).catch_up()
    assert subscriber.metric("stook_records_total", stage="harvested") == 3
    assert subscriber.metric("stook_stage_seconds_count", stage="harvested") == 1
    assert subscriber.metric("stook_dead_letters_total") == 1


def test_an_unhurried_subscriber_gets_every_event_in_order_and_past_a_bad_one(bus):
    events = [RunStopped(str(number)) for number in range(5)]
    for each in events:
        bus.publish(Topic.RUNS, each)
    effects = [None, OutageError("away"), None, InvalidError("bad"), None, None]
    subscriber = Subscriber(bus, effects, Topic.RUNS, unhurried=True).catch_up()
    assert subscriber.events == [*events[:2], *events[1:]]
    assert subscriber.metric("stook_dead_letters_total") == 1
