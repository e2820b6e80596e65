"""Harvests that 0.1.0 stored, with each record's XML in its sighting, are moved to blocks."""

import hashlib
import shutil
from contextlib import closing
from pathlib import Path

import pytest
from sqlalchemy import Engine, MetaData, Table, event, insert

from stook_harvester import tables
from stook_harvester.harvest.intake import Intake
from stook_harvester.harvest.stored_harvest import delete_old_harvests, stored_harvest_of
from stook_harvester.models.bookmark import Bookmark
from stook_harvester.readers import Unusable
from stook_records import Loss, Record
from stook_records.compression import pack
from stook_runtime.database.migrating import migrate
from tests.libs.records.examples import RUN
from tests.support.harvests import Harvester, found

REVISIONS = Path(tables.__file__).with_name("migrations")
# What 0.1.0 works out for a harvest of a, b and the unusable c.
DIGEST = "c3776d95bcd0c219fe3ffc4f0e927879b51a27e76a9dffdffff9e04edfb00dab"
UNUSABLE = {"id": "c", "kind": "unusable", "size": 0, "cause": "no-id", "reason": "No id."}


def usable(record_id, xml):
    data = xml.encode()
    digest = hashlib.sha256(data).hexdigest()[:32]
    row = {"id": record_id, "kind": "record", "origin": "line 1"}
    return row | {"digest": digest, "size": len(data), "xml": pack(data)}


def store(connection, harvest, rows, **columns):
    old = MetaData()
    harvests, sightings = (
        Table(name, old, autoload_with=connection) for name in ("harvests", "sightings")
    )
    blank = {"source": RUN.source, "scope": "", "position": 0, "part_start": 0, "notices": 0}
    connection.execute(insert(harvests).values(blank | {"id": harvest, **columns}))
    for position, row in enumerate(rows, start=1):
        connection.execute(insert(sightings).values(harvest=harvest, position=position, **row))


@pytest.fixture
def database(backends, tmp_path):
    """It has a whole harvest, one that is half read, and another source's."""
    (tmp_path / "first").mkdir()
    shutil.copy(REVISIONS / "0001_start.py", tmp_path / "first")
    with closing(backends.database("harvester")) as database:
        migrate(database, tmp_path / "first")
        with database.write() as connection:
            rows = [usable("b", "<b>é</b>"), UNUSABLE, usable("a", "<a/>")]
            store(connection, "whole", rows, run="old", whole=True, digest=DIGEST)
            rows = [usable("a", "<new/>"), usable("x", "<unmarked/>")]
            store(connection, "half", rows, run="resumed", whole=False, position=1, bookmark="{}")
            store(connection, "other", [usable("a", "<o/>")], run="o", whole=True, source="other")
        yield database


def upgraded(database):
    migrate(database, REVISIONS)
    harvester = Harvester(database)
    harvester.finish(harvester.open("old"))
    return harvester


def test_whole_harvests_give_the_batches_that_they_gave(database):
    harvester = upgraded(database)
    [ours], [other] = harvester.batches("whole"), harvester.batches("other")
    assert ours.records == (Record("a", "<a/>"), Record("b", "<b>é</b>"))
    assert ours.losses == (Loss("c", "failed", "harvest", "no-id", "No id."),)
    assert other.records == (Record("a", "<o/>"),)


def test_an_unchanged_harvest_is_recognised(database):
    facts = [found("a", "<a/>"), found("b", "<b>é</b>"), Unusable("c", "no-id", "No id.")]
    assert upgraded(database).store(facts) == "whole"


def test_a_half_read_harvest_goes_on_from_its_bookmark_and_shares_the_old_blocks(database):
    harvester = upgraded(database)
    intake = Intake(database, harvester.open("resumed"))
    assert intake.bookmark == Bookmark()
    intake.take([found("d", "<d/>"), Bookmark(since="2020-01-01")])
    intake.complete(stored_harvest_of(database, RUN.source))
    delete_old_harvests(database, RUN.source)
    [batch] = harvester.batches("half")
    assert [each.xml for each in batch.records] == ["<new/>", "<b>é</b>", "<d/>"]


def test_a_migration_that_is_cut_short_at_its_end_can_be_run_again(database):
    def interrupt(connection, cursor, statement, *_):
        if statement.startswith("CREATE INDEX sightings_gone"):
            raise InterruptedError

    event.listen(Engine, "before_cursor_execute", interrupt)
    try:
        with pytest.raises(InterruptedError):
            migrate(database, REVISIONS)
    finally:
        event.remove(Engine, "before_cursor_execute", interrupt)
    [batch] = upgraded(database).batches("whole")
    assert [each.xml for each in batch.records] == ["<a/>", "<b>é</b>"]
