"""The ledgers that 0.1.0 stored open whole."""

import json
import shutil
from contextlib import closing
from dataclasses import astuple

import pytest
from alembic import op
from sqlalchemy import text

from stook_index.values import Generation
from stook_runtime.database.migrating import migrate
from tests.support.ledgers import MIGRATIONS, Ledgers

FIRST, SECOND = Generation("first", "old"), Generation("second", "old")
STORED = {"gone": (None, 70), "mine": ("1", 50), "shared": ("1", 70)}


@pytest.fixture
def database(backends, tmp_path):
    revisions = tmp_path / "migrations"
    revisions.mkdir()
    shutil.copy(MIGRATIONS / "0001_start.py", revisions)
    generations = [{"source": each.source, "run": each.run} for each in (FIRST, SECOND)]
    contents = json.dumps({"makings": {"generations": generations}, "sets": {"all": "All"}})
    rest = "1, ' all ', '', '  '"
    with closing(backends.database("oai-provider")) as database:
        migrate(database, revisions)
        with database.write() as connection:
            feed = "INSERT INTO feeds VALUES ('prod', 8, false, '1970-01-01 00:00:40', :contents)"
            connection.execute(text(feed), {"contents": contents})
            connection.exec_driver_sql(
                f"""INSERT INTO claims VALUES ('prod', 'mine', 'first', 'mine', '1', {rest}),
                ('prod', 'shared', 'first', 'shared', '1', {rest}),
                ('prod', 'shared', 'second', 'shared', '2', {rest})"""
            )
            connection.exec_driver_sql(
                f"""INSERT INTO ledger VALUES
                ('prod', 'gone', 'first', 'gone', '1', {rest}, '  ', 70, true, NULL),
                ('prod', 'mine', 'first', 'mine', '1', {rest}, '  ', 50, false, NULL),
                ('prod', 'shared', 'first', 'shared', '1', {rest}, '  ', 70, false, 'second')"""
            )
        yield database


def test_scenario_datestamps_tombstones_and_rival_claims_are_kept(database):
    ledgers = Ledgers(database)
    ledgers.point(FIRST, SECOND)
    assert ledgers.served() == STORED
    assert ledgers.served(start=51).keys() == {"gone", "shared"}
    [clash] = ledgers.read(lambda view: view.ledger.clashes())
    assert astuple(clash) == ("first", "second", 1, "shared")

    assert ledgers.move(ledgers.index.generation("first", mine="1", shared="1"), SECOND) == STORED
    assert ledgers.move(SECOND) == STORED | {"mine": (None, 300), "shared": ("2", 300)}


def test_a_migration_that_is_cut_short_starts_again(database, monkeypatch):
    drop_table = op.drop_table

    def drop_and_die(name):
        drop_table(name)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(op, "drop_table", drop_and_die)
        with pytest.raises(KeyboardInterrupt):
            migrate(database, MIGRATIONS)
    ledgers = Ledgers(database)
    ledgers.point(FIRST, SECOND)
    assert ledgers.served() == STORED
