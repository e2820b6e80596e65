"""A run's boxes, one to a row. Batches are cut in order of id, so an id tells its box."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import islice

from sqlalchemy import (
    Column,
    Connection,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    bindparam,
    select,
)

from stook_runtime.database import Database, upsert
from stook_runtime.database.columns import Key
from stook_runtime.pipeline.encoded_batch import Parcel
from stook_runtime.pipeline.result_block import Box, lines_in

_MOST_BOXES = 4  # After many deletions, one batch could reach into any number of them.


def shelf_table(metadata: MetaData, name: str, *keys: str) -> Table:
    """`keys` tell apart the shelves that share the table. `last` is a batch's highest id."""
    return Table(
        name,
        metadata,
        *(Column(key, Key, primary_key=True) for key in ("run", *keys)),
        Column("sequence", Integer, primary_key=True),
        Column("last", Key, nullable=False),
        Column("packed", LargeBinary, nullable=False),
        Index(f"{name}_by_id", "run", *keys, "last"),
    )


class Shelf:
    def __init__(self, database: Database, table: Table, **keys: str) -> None:
        self._database = database
        self._table = table
        self._keys = keys
        self._first = (
            select(table.c.last, table.c.packed)
            .filter_by(run=bindparam("run"), **keys)
            .where(table.c.last >= bindparam("record"))
            .order_by(table.c.last)
            .limit(1)
        )

    def put(self, connection: Connection, parcel: Parcel, box: Box | None) -> None:
        key = {"run": parcel.run.id, "sequence": parcel.sequence, **self._keys}
        if box:
            upsert(connection, self._table, [key | vars(box)])
        else:
            connection.execute(self._table.delete().filter_by(**key))

    def get(self, run: str, ids: Iterable[str]) -> dict[str, bytes]:
        """The lines of those ids that have one."""
        wanted = set(ids)
        boxes = map(lines_in, self._holding(run, wanted))
        return {key: line for lines in boxes for key, line in lines.items() if key in wanted}

    def earlier(self, run: str | None, parcel: Parcel) -> list[Box]:
        """Another run's boxes with a batch's records, or with some of them."""
        return list(islice(self._holding(run, parcel.ids), _MOST_BOXES)) if run else []

    def ids(self, run: str) -> Iterator[str]:
        """In order."""
        start = ""
        while box := self._reaching(run, start):
            yield from sorted(lines_in(box))
            start = f"{box.last}\x01"  # No id holds a NUL, so this is the next that there can be.

    def _holding(self, run: str, ids: Iterable[str]) -> Iterator[Box]:
        wanted = sorted(ids)
        while wanted and (box := self._reaching(run, wanted[0])):
            yield box
            del wanted[: bisect_right(wanted, box.last)]

    def _reaching(self, run: str, record: str) -> Box | None:
        """The first box that goes as far as an id."""
        with self._database.read() as connection:
            row = connection.execute(self._first, {"run": run, "record": record}).first()
        return Box(*row) if row else None
