"""A source's harvests share blocks, and no block outlasts its use."""

import random

import pytest
from sqlalchemy import func, select

from stook_harvester.harvest.blocks import read_blocks
from stook_harvester.harvest.stored_harvest import delete_old_harvests
from stook_harvester.models.bookmark import Bookmark
from stook_harvester.readers import Deleted
from stook_harvester.sources.lifecycle.stored_data import delete_stored, rename_stored
from stook_harvester.tables import blocks, harvests, sightings
from stook_records.errors import ConflictError
from tests.libs.records.examples import RUN
from tests.support.harvests import found

INCREMENTAL = Bookmark(since="2020-01-01")


def version(number, edit=0):
    return found(f"{number:05}", f"<r>{number:05} {edit:03} {'é' * 1000}</r>")


def stored_bytes(harvester):
    with harvester.database.read() as connection:
        return connection.scalar(select(func.sum(blocks.c.size)))


def run(harvester, *attempts):
    """Gives the records of the harvest, once the older ones are deleted."""
    harvest = harvester.store(*attempts)
    delete_old_harvests(harvester.database, RUN.source)
    return {each.id: each.xml for batch in harvester.batches(harvest) for each in batch.records}


def xml_by_id(facts):
    return {each.id: each.xml for each in facts}


def test_an_incremental_harvest_stores_only_what_has_changed(harvester):
    facts, changed = [version(n) for n in range(100)], version(7, edit=1)
    run(harvester, facts)
    before = stored_bytes(harvester)
    assert run(harvester, [changed, INCREMENTAL]) == xml_by_id([*facts, changed])
    assert stored_bytes(harvester) == before + len(changed.xml.encode())


def test_many_incremental_harvests_keep_every_record_and_take_no_more_and_more_space(harvester):
    rng, expected = random.Random(16), run(harvester, map(version, range(100)))
    at_first = stored_bytes(harvester)
    for edit in range(1, 12):
        gone, *changed = (version(n, edit) for n in rng.sample(range(100), 20))
        expected |= xml_by_id(changed)
        expected.pop(gone.id, None)
        assert run(harvester, [*changed, Deleted(gone.id), INCREMENTAL]) == expected
        assert stored_bytes(harvester) <= 1.5 * at_first


@pytest.mark.parametrize("edit", [0, 1], ids=["unchanged", "changed"])
def test_a_full_harvest_leaves_one_copy_of_the_records(harvester, edit):
    run(harvester, map(version, range(100)))
    before, facts = stored_bytes(harvester), [version(n, edit) for n in range(100)]
    assert run(harvester, facts) == xml_by_id(facts)
    assert stored_bytes(harvester) == before


@pytest.mark.slow
def test_a_long_harvest_is_carried_over_and_deleted_whole(harvester):
    facts = [found(f"{n // 2:05}") for n in range(12_000)]
    first = harvester.cut(facts)
    assert harvester.cut([found("z"), INCREMENTAL])[:-1] == first
    run(harvester, [found("a")])
    with harvester.database.read() as connection:
        assert connection.scalars(select(sightings.c.id)).all() == ["a"]


def test_a_renamed_source_keeps_its_records_and_a_deleted_one_leaves_nothing(harvester):
    harvester.store(map(version, range(100)))
    harvest = harvester.store([version(100), INCREMENTAL])
    before = harvester.batches(harvest)
    rename_stored(harvester.database, RUN.source, "atlases")
    assert harvester.batches(harvest) == before
    delete_stored(harvester.database, "atlases")
    with harvester.database.read() as connection:
        for table in (blocks, sightings, harvests):
            assert connection.execute(select(table)).all() == []


def test_reading_a_harvest_that_has_just_been_deleted_is_refused(harvester):
    harvest = harvester.store([version(1)])
    with harvester.database.read() as connection:
        places = connection.execute(select(sightings.c["block", "start", "size"])).all()
    run(harvester, [version(2)])
    with harvester.database.read() as connection, pytest.raises(ConflictError, match="anew"):
        read_blocks(connection, harvest, places)
