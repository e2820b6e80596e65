"""Only harvesters run here. The tests read what they send, and answer for the other services."""

import threading
from contextlib import ExitStack, closing
from datetime import UTC, datetime

import pytest

from stook_records import (
    Batch,
    Counts,
    DeadLetter,
    Progress,
    RunFailed,
    RunStopped,
    Topic,
    decode,
    encode,
)
from stook_records.limits import BATCH_RECORDS
from tests.support.hubs import dc
from tests.support.processes import answers, free_port, running, wait_for
from tests.support.provider import items
from tests.support.sites import Site

pytestmark = pytest.mark.slow

WINDOW = 3  # For one worker.


class Harvesters:
    def __init__(self, hub, environment, bus, stack):
        self.bus = bus
        self._hub, self._environment, self._stack = hub, environment, stack
        self._reader = stack.enter_context(closing(bus.reader(Topic.HARVESTED)))
        self._sources, self.events = {}, {}

    def add(self, **settings):
        port = free_port()
        words = "service", "harvester", "--hub", self._hub.folder, "--port", port
        self.process = self._stack.enter_context(
            running(*words, environment=self._environment | settings)
        )
        self.site = Site(self._hub.folder, f"http://127.0.0.1:{port}", self._environment)
        wait_for(lambda: answers(f"{self.site.url}/api/v1/harvester/health/ready", self.process))

    def start(self, source):
        run = self.site.start(source)
        self._sources[run] = source
        return run

    def harvest(self, source, batches):
        records = (batches - 1) * BATCH_RECORDS + 1
        self.site.records(source, [dc(f"r{n:05}") for n in range(records)])
        run = self.start(source)
        # The API does not show the moment at which a harvest becomes whole.
        with closing(self.site.backends().database("harvester")) as database:
            wait_for(lambda: _has_harvest(database, run))
        return run

    def next(self, count):
        """The next events on the topic, which must be just so many."""
        keys = []

        def read():
            for message in self._reader.catch_up():
                run, _, part = message.key.partition("/")
                keys.append(f"{self._sources[run]}/{part}")
                self.events[keys[-1]] = decode(message.value)
            return len(keys) >= count

        wait_for(read)
        return sorted(keys)

    def index(self, *keys):
        for key in keys:
            batch = self.events[key]
            indexed = Progress(batch.run.id, Topic.INDEXED, batch.sequence, batch.counts)
            self.bus.publish(Topic.RUNS, indexed)


def _has_harvest(database, run):
    with database.read() as connection:
        return connection.exec_driver_sql(f"SELECT harvest FROM runs WHERE id = '{run}'").scalar()


@pytest.fixture
def harvesters(hub, new_environment):
    environment = new_environment()
    backends = Site(hub.folder, "", environment).backends()
    with ExitStack() as stack:
        yield Harvesters(hub, environment, stack.enter_context(closing(backends.bus())), stack)


def test_scenario_a_small_run_goes_ahead_of_large_ones_which_end_one_after_another(harvesters):
    harvesters.add()
    harvesters.harvest("first", 5)
    assert harvesters.next(WINDOW) == ["first/0", "first/1", "first/2"]
    harvesters.harvest("second", 5)
    harvesters.harvest("small", 1)
    harvesters.index("first/0", "first/0")  # News that comes twice makes room once.
    assert harvesters.next(2) == ["small/0", "small/end"]
    harvesters.index("first/1", "small/0")
    assert harvesters.next(3) == ["first/3", "first/4", "first/end"]
    assert harvesters.events["first/end"].batches == 5
    harvesters.index("first/4")
    assert harvesters.next(1) == ["second/0"]


@pytest.mark.parametrize("ending", [RunStopped, lambda run: RunFailed(run, "No.")])
def test_a_run_that_has_ended_sends_no_more_and_leaves_its_room(harvesters, ending):
    harvesters.add()
    ended = harvesters.harvest("ended", 4)
    harvesters.next(WINDOW)
    harvesters.harvest("next", 3)
    harvesters.bus.publish(Topic.RUNS, ending(ended))
    assert harvesters.next(4) == ["next/0", "next/1", "next/2", "next/end"]
    status = harvesters.site.status(ended)
    assert status["harvested"] == status["failed"] == 3 * BATCH_RECORDS + 1


def test_a_run_goes_on_when_the_news_of_its_batches_is_lost(harvesters):
    harvesters.add(STOOK_WORKER_SECONDS="3")
    harvesters.harvest("maps", 4)
    assert harvesters.next(5) == ["maps/0", "maps/1", "maps/2", "maps/3", "maps/end"]


def test_scenario_replicas_share_one_window_and_go_on_where_a_killed_one_was(harvesters):
    harvesters.add()
    killed = harvesters.process
    harvesters.harvest("maps", 6)
    harvesters.next(WINDOW)
    harvesters.add()
    harvesters.index("maps/0")
    assert harvesters.next(1) == ["maps/3"]
    run = harvesters.events["maps/0"].run.id
    wait_for(lambda: harvesters.site.status(run)["harvested"] == 4 * BATCH_RECORDS)
    killed.kill()
    harvesters.index("maps/1", "maps/2")
    assert harvesters.next(3) == ["maps/4", "maps/5", "maps/end"]
    batches = [each for each in harvesters.events.values() if isinstance(each, Batch)]
    assert sum((each.counts for each in batches), Counts()) == Counts(passed=2501)
    assert len({record.id for batch in batches for record in batch.records}) == 2501


def test_a_dead_letter_sent_again_has_the_rest_of_its_run_sent(harvesters):
    harvesters.add()
    run = harvesters.harvest("atlas", 4)
    harvesters.next(WINDOW)
    event = encode(harvesters.events["atlas/1"])
    letter = DeadLetter("a1", "x", Topic.FILTERED, f"{run}/1", event, "No.", datetime.now(UTC))
    harvesters.bus.publish(Topic.DEAD_LETTER, letter)
    harvesters.bus.publish(Topic.RUNS, RunFailed(run, "No."))
    harvesters.index("atlas/0", "atlas/2")
    site = harvesters.site
    wait_for(lambda: site.status(run)["settled"] == 2 * BATCH_RECORDS)
    wait_for(lambda: list(site.api.each("harvester", "dead-letters")))
    assert site.status(run)["status"] == "failed"

    site.api.post("harvester", "dead-letters", "a1", "resend")
    assert harvesters.next(3) == ["atlas/1", "atlas/3", "atlas/end"]
    assert (site.status(run)["status"], harvesters.events["atlas/end"].batches) == ("running", 4)


def test_scenario_a_small_run_does_not_wait_for_the_harvests_queued_before_it(harvesters, provider):
    go_on = threading.Event()
    provider.items = items(1)
    provider.fault = lambda *_: go_on.wait(60) and None
    harvesters.add(STOOK_HARVESTS="1")
    site = harvesters.site
    site.source("slow", harvest=provider.harvest())
    harvesters.start("slow")
    for name, records in {"large": 1501, "larger": 2001, "small": 10}.items():
        site.records(name, [dc(f"r{n}") for n in range(records)])
        harvesters.start(name)
    try:
        assert harvesters.next(2) == ["small/0", "small/end"]
    finally:
        go_on.set()

    harvesters.index("small/0")
    sent = []
    while "larger/end" not in sent or "large/end" not in sent:
        sent += (news := harvesters.next(1))
        harvesters.index(*(key for key in news if not key.endswith("/end")))
    assert [harvesters.events[f"{name}/end"].batches for name in ("large", "larger")] == [4, 5]
