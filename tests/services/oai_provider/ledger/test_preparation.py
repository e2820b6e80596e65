"""The indexer and a provider in another process agree on a move over the bus."""

import threading
from contextlib import closing

import pytest

from stook_indexer.environments.preparation import RemoteFeeds
from stook_oai_provider.ledger.preparation import PreparationHandler
from tests.support.processes import wait_for


@pytest.fixture
def bus(backends):
    with closing(backends.bus()) as bus:
        yield bus


def test_the_indexer_waits_until_the_provider_has_prepared(ledgers, bus):
    new = ledgers.index.generation("maps", a="1", b="1", c="1")
    handler = PreparationHandler(ledgers.feeds, bus)
    asking = threading.Thread(target=RemoteFeeds(bus, threading.Event(), 600).prepare, args=[[new]])
    asking.start()
    with ledgers.index.holding(
        "c", lambda: wait_for(lambda: handler.answer() or ledgers.index.reads)
    ):
        assert ledgers.served() == {}
        assert asking.is_alive()
    asking.join(60)
    assert not asking.is_alive()

    ledgers.point(new)
    assert (len(ledgers.served()), ledgers.index.reads) == (3, 1)
    ledgers.move()
    PreparationHandler(ledgers.feeds, bus).answer()
    assert ledgers.index.reads == 1, "A replica that starts later leaves a finished request alone."


def test_the_indexer_goes_on_without_a_provider_which_then_shows_no_old_state(ledgers, bus):
    old, new = (ledgers.index.generation("maps", a=digest) for digest in "12")
    ledgers.move(old)
    RemoteFeeds(bus, threading.Event(), patience=0).prepare([new])
    ledgers.point(new)
    assert ledgers.served() == {"a": ("2", 200)}
    PreparationHandler(ledgers.feeds, bus).answer()
    assert ledgers.served() == {"a": ("2", 200)}


def test_a_provider_that_cannot_prepare_says_that_it_has_finished(ledgers, bus):
    ledgers.move(ledgers.index.generation("maps", a="1"))
    del ledgers.index.aliases["prod"]
    handler = PreparationHandler(ledgers.feeds, bus)
    asking = threading.Thread(target=RemoteFeeds(bus, threading.Event(), 600).prepare, args=[[]])
    asking.start()
    wait_for(lambda: handler.answer() or not asking.is_alive())
