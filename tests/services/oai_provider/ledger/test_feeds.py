"""How a feed moves: prepared beside what it serves, and then switched in one step."""

import random
from contextlib import nullcontext
from dataclasses import astuple
from itertools import count

import pytest
from sqlalchemy import func, select

from stook_oai_provider.ledger.state import TakenOverError, read_state
from stook_oai_provider.tables import entries

OLD = {"a": "1", "b": "1", "c": "1", "d": "1", "e": "1"}
NEW = {"a": "2", "b": "1", "bb": "2", "d": "2", "e": "2"}


def editions(ledgers):
    return ledgers.index.generation("maps", **OLD), ledgers.index.generation("maps", **NEW)


def as_new(before, time):
    changes = {"a": "2", "bb": "2", "c": None, "d": "2", "e": "2"}
    return before | {key: (digest, time) for key, digest in changes.items()}


def stored_rows(ledgers):
    with ledgers.database.read() as connection:
        return connection.scalar(select(func.count()).select_from(entries))


def test_pages_and_other_feeds_go_on_while_a_move_is_half_prepared(ledgers):
    old, new = editions(ledgers)
    before = ledgers.move(old)
    with ledgers.index.holding("e", lambda: ledgers.prepare(new)):
        assert stored_rows(ledgers) > len(OLD)
        assert ledgers.served() == before
        assert ledgers.read(lambda view: view.ledger.count_by_state()) == (5, 0)
        ledgers.index.aliases["dev"] = [old]
        assert ledgers.feeds.read("dev", lambda view: view.ledger.count_live(None)) == 5
    assert ledgers.served() == before


def test_a_prepared_move_is_dated_at_its_switch_and_reads_nothing_again(ledgers):
    old, new = editions(ledgers)
    before = ledgers.move(old)
    ledgers.prepare(new)
    reads, ledgers.time = ledgers.index.reads, 999
    ledgers.point(new)
    assert ledgers.served() == as_new(before, 999)
    assert ledgers.index.reads == reads
    assert ledgers.served(start=999).keys() == {"a", "bb", "c", "d", "e"}
    assert ledgers.served(end=998).keys() == {"b"}


def test_a_move_that_was_not_prepared_is_seen_by_the_next_request(ledgers):
    old, new = editions(ledgers)
    before = ledgers.move(old)
    ledgers.point(new)
    assert ledgers.served() == as_new(before, ledgers.time)


def test_a_move_is_served_while_the_next_is_prepared(ledgers):
    old, new = editions(ledgers)
    before = ledgers.move(old)
    ledgers.prepare(new)
    ledgers.point(new)
    with ledgers.index.holding("e", lambda: ledgers.prepare(old)):
        assert ledgers.served() == as_new(before, ledgers.time)


def test_a_prepared_move_that_never_happens_leaves_no_trace(ledgers):
    old, new = editions(ledgers)
    before = ledgers.move(old)
    ledgers.prepare(new)
    other = ledgers.index.generation("maps", **OLD, f="1")
    assert ledgers.move(other) == before | {"f": ("1", ledgers.time)}
    assert stored_rows(ledgers) == 6


def test_replaced_entries_are_deleted_afterwards(ledgers):
    for each in editions(ledgers):
        served = ledgers.move(each)
    ledgers.feeds.catch_up()
    assert (ledgers.served(), stored_rows(ledgers)) == (served, len(served))


def test_a_process_that_has_lost_its_lock_does_no_harm(ledgers, monkeypatch):
    old, new = editions(ledgers)
    before = ledgers.move(old)
    monkeypatch.setattr(ledgers.database, "lock", lambda *_, **__: nullcontext(True))
    errors = []

    def prepare():
        with pytest.raises(TakenOverError) as raised:
            ledgers.prepare(new)
        errors.append(raised.value)

    with ledgers.index.holding("e", prepare):
        after = ledgers.move(ledgers.index.generation("maps", **OLD, f="1"))
    assert errors
    assert ledgers.served() == after == before | {"f": ("1", ledgers.time)}


class Killed(BaseException):
    pass


@pytest.mark.slow
@pytest.mark.parametrize("goes_back", [False, True], ids=["goes on", "goes back"])
def test_a_move_can_be_cut_short_before_any_transaction(ledgers, monkeypatch, goes_back):
    """It is cut in removing an abandoned draft, in drafting, in the switch and in the purge."""
    write, kept = ledgers.database.write, []
    for cut in count():

        def named(records, cut=cut):
            return {f"{cut:02}{key}": value for key, value in records.items()}

        old, new, abandoned = (
            ledgers.index.generation(f"s{cut}", **named(each)) for each in (OLD, NEW, {"x": "3"})
        )
        before = ledgers.move(*kept, old)
        ledgers.feeds.catch_up()
        ledgers.prepare(*kept, abandoned)
        writes = count()

        def write_or_die(cut=cut, writes=writes):
            if next(writes) == cut:
                raise Killed
            return write()

        with monkeypatch.context() as patch:
            patch.setattr(ledgers.database, "write", write_or_die)
            try:
                ledgers.prepare(*kept, new)
                assert ledgers.served() == before
                ledgers.point(*kept, new)
                ledgers.time = 1
                ledgers.feeds.catch_up()
                break
            except Killed:
                has_switched = served_inputs(ledgers) == (*kept, new)
        ledgers.time = 2
        kept.append(old if goes_back and not has_switched else new)
        ledgers.point(*kept)
        changes = named(as_new({}, 1 if has_switched else 2)) if kept[-1] == new else {}
        assert ledgers.served() == before | changes
    assert cut > 10


def served_inputs(ledgers):
    return read_state(ledgers.database, "prod").contents.makings.generations


def test_a_record_that_only_changes_source_keeps_its_datestamp(ledgers):
    generation = ledgers.index.generation
    before = ledgers.move(generation("first", **OLD))
    assert ledgers.move(generation("second", **OLD)) == before
    assert ledgers.read(lambda view: view.ledger.count_live("second")) == 5
    assert ledgers.read(lambda view: view.ledger.clashes()) == []


def test_a_set_lasts_as_long_as_it_has_a_record_or_a_tombstone(ledgers):
    generation = ledgers.index.generation
    ledgers.move(generation("a", "kept:inner", x="1"), generation("b", "left", y="1"))
    ledgers.move(generation("b", "joined", y="1"))
    assert list(ledgers.read(lambda view: view.contents.sets)) == ["joined", "kept", "kept:inner"]


def test_a_contested_id_passes_from_source_to_source(ledgers):
    a, b, c = (ledgers.index.generation(name, x=name) for name in "abc")
    assert ledgers.move(c, b, a) == {"x": ("c", 200)}
    assert list(map(astuple, ledgers.read(lambda view: view.ledger.clashes()))) == [
        ("c", "a", 1, "x")
    ]
    assert ledgers.move(c, b) == {"x": ("c", 200)}
    assert ledgers.move(b) == {"x": ("b", 400)}
    assert ledgers.move() == {"x": (None, 500)}


@pytest.mark.slow
def test_scenario_only_what_differs_is_dated_across_random_moves(ledgers):
    chance, held, before = random.Random(1), {}, {}
    for _ in range(80):
        target = dict(held)
        for source in chance.sample("abc", chance.randint(1, 3)):
            records = {key: chance.choice("12") for key in chance.sample("pqrstuvw", 4)}
            target[source] = ledgers.index.generation(source, **records)
            if chance.random() < 0.3:
                del target[source]
        if chance.random() < 0.3:
            ledgers.prepare(*target.values())
            assert ledgers.served() == before
            continue
        held, after = target, ledgers.move(*target.values())
        offered = {
            (entry.id, entry.digest)
            for generation in held.values()
            for entry in ledgers.index.contents[generation]
        }
        live = {key: digest for key, (digest, _) in after.items() if digest}
        assert live.keys() == dict(offered).keys()
        assert set(live.items()) <= offered
        assert after.keys() >= before.keys()
        for key, (digest, datestamp) in after.items():
            is_same = key in before and before[key][0] == digest
            assert datestamp == (before[key][1] if is_same else ledgers.time)
        before = after
