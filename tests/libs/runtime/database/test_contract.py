import importlib
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import Column, MetaData, Table, select, text

from stook_records import Counts
from stook_records.errors import InvalidError
from stook_runtime.database import upsert
from stook_runtime.database.columns import CompressedText, Key, Moment, Typed
from stook_runtime.database.migrating import migrate

THINGS = Table(
    "things",
    MetaData(),
    Column("id", Key, primary_key=True),
    Column("at", Moment),
    Column("xml", CompressedText),
    Column("counts", Typed(Counts)),
)


def test_rows_come_back_as_written_in_order_of_code_point(database):
    now = database.now()
    assert abs(now - datetime.now(UTC)) < timedelta(minutes=1)
    rows = [{"id": id_, "at": now, "xml": "<é/>", "counts": Counts(1)} for id_ in ("B", "a", "é")]
    with database.write() as connection:
        THINGS.create(connection)
        upsert(connection, THINGS, [{"id": "a", "xml": "old"}])
        upsert(connection, THINGS, rows[::-1])
    with database.read() as connection:
        assert connection.execute(select(THINGS).order_by(THINGS.c.id)).mappings().all() == rows
        assert connection.scalars(select(THINGS.c.id).where(THINGS.c.id.contains("b"))).all() == []


def test_a_transaction_that_raises_is_undone(database):
    def fail():
        with database.write() as connection:
            upsert(connection, THINGS, [{"id": "a"}])
            raise KeyError

    with database.write() as connection:
        THINGS.create(connection)
    with pytest.raises(KeyError):
        fail()
    with database.read() as connection:
        assert connection.execute(select(THINGS)).all() == []


def test_a_lock_has_one_holder(database):
    with database.lock("a/b") as first, database.lock("a/b", wait=False) as second:
        assert (first, second) == (True, False)
        with database.lock("other", wait=False) as other:
            assert other
    with database.lock("a/b", wait=False) as again:
        assert again


@pytest.mark.parametrize(
    "package",
    [
        "stook_harvester",
        "stook_validator",
        "stook_transformer",
        "stook_indexer",
        "stook_oai_provider",
        "stook_console",
        "stook_runtime.bus",
    ],
)
def test_migrations_build_the_tables_that_the_code_uses(database, package):
    tables = importlib.import_module(f"{package}.tables")
    revisions = Path(tables.__file__).with_name("migrations")
    migrate(database, revisions)
    with database.write() as connection:
        assert compare_metadata(MigrationContext.configure(connection), tables.metadata) == []
        connection.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(InvalidError, match="newer Stook"):
        migrate(database, revisions)
