from datetime import UTC, datetime, timedelta

import pytest
from sqlalchemy import Column, MetaData, Table, exc, select

from stook_records import Counts
from stook_runtime.database import upsert
from stook_runtime.database.bulk import insert_many
from stook_runtime.database.columns import CompressedText, Key, Moment, Typed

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


def test_rows_inserted_in_bulk_come_back_as_written(database):
    now, columns = database.now(), THINGS.c.keys()
    rows = [(f"{n:03}\t\\N\n'?%s", now, "<é/>", Counts(n)) for n in range(300)]
    rows.append(("nothing", None, None, None))
    with database.write() as connection:
        THINGS.create(connection)
        insert_many(connection, THINGS, columns, [])
        insert_many(connection, THINGS, columns, rows)
    with pytest.raises(exc.IntegrityError), database.write() as connection:
        insert_many(connection, THINGS, ["id"], [["new"], ["nothing"]])
    with database.read() as connection:
        assert connection.execute(select(THINGS).order_by(THINGS.c.id)).all() == rows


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
