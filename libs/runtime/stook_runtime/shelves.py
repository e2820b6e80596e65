"""A value for each record of a run, stored a batch to a row.

Records are so alike that a batch compresses many times better than each alone, and one row is
much less work than five hundred. Batches are cut in order of id, so an id tells its batch.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from types import GenericAlias
from typing import Any, Generic, TypeVar

import zstandard
from pydantic import TypeAdapter
from sqlalchemy import Column, Connection, Index, Integer, LargeBinary, MetaData, Table, select

from stook_records import Batch
from stook_runtime.database import Database, upsert
from stook_runtime.database.columns import Key

Value = TypeVar("Value")

_REMEMBERED = 6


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


class Shelf(Generic[Value]):
    def __init__(self, database: Database, table: Table, kind: Any, **keys: str) -> None:
        self._database = database
        self._table = table
        self._keys = keys
        by_id: Any = GenericAlias(dict, (str, kind))
        self._adapter: TypeAdapter[dict[str, Value]] = TypeAdapter(by_id)
        # Once a record has come or gone, each of an earlier run's rows serves two batches.
        self._unpacked = lru_cache(maxsize=_REMEMBERED)(self._unpack)

    def put(self, connection: Connection, batch: Batch, values: Mapping[str, Value]) -> None:
        key = {"run": batch.run.id, "sequence": batch.sequence, **self._keys}
        if not values:
            connection.execute(self._table.delete().filter_by(**key))
            return
        packed = zstandard.compress(self._adapter.dump_json(dict(values)), 1)
        upsert(connection, self._table, [key | {"last": max(values), "packed": packed}])

    def get(self, run: str, ids: Iterable[str]) -> dict[str, Value]:
        """The values of those ids that have one."""
        wanted, found = sorted(ids), dict[str, Value]()
        while wanted and (values := self._reaching(run, wanted[0])):
            covered = bisect_right(wanted, max(values))
            found |= {each: values[each] for each in wanted[:covered] if each in values}
            del wanted[:covered]
        return found

    def ids(self, run: str) -> Iterator[str]:
        """In order."""
        start = ""
        while ids := sorted(self._reaching(run, start)):
            yield from ids
            start = f"{ids[-1]}\x01"  # No id holds a NUL, so this is the next that there can be.

    def _reaching(self, run: str, record: str) -> Mapping[str, Value]:
        """The first batch that goes as far as an id."""
        table = self._table
        query = select(table.c.packed).filter_by(run=run, **self._keys)
        query = query.where(table.c.last >= record).order_by(table.c.last).limit(1)
        with self._database.read() as connection:
            packed = connection.scalar(query)
        return self._unpacked(packed) if packed else {}

    def _unpack(self, packed: bytes) -> Mapping[str, Value]:
        return self._adapter.validate_json(zstandard.decompress(packed))
