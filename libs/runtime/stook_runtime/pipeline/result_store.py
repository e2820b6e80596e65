"""Stores a stage's results, one row for each batch.

Batches are cut in order of id, so a record's id is enough to find its row.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator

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
from stook_runtime.pipeline.encoded_batch import EncodedBatch
from stook_runtime.pipeline.result_block import ResultBlock, unpack_block

_MOST_BLOCKS = 4  # After many deletions, one batch could reach into any number of them.


def result_table(metadata: MetaData, name: str, *keys: str) -> Table:
    """`keys` name the columns that tell apart stores in one table.

    `last` is a batch's highest id.
    """
    return Table(
        name,
        metadata,
        *(Column(key, Key, primary_key=True) for key in ("run", *keys)),
        Column("sequence", Integer, primary_key=True),
        Column("last", Key, nullable=False),
        Column("packed", LargeBinary, nullable=False),
        Index(f"{name}_by_id", "run", *keys, "last"),
    )


class ResultStore:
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

    def put(self, connection: Connection, encoded: EncodedBatch, block: ResultBlock | None) -> None:
        key = {"run": encoded.run.id, "sequence": encoded.sequence, **self._keys}
        if block:
            upsert(connection, self._table, [key | vars(block)])
        else:
            connection.execute(self._table.delete().filter_by(**key))

    def get(self, run: str, ids: Iterable[str]) -> dict[str, bytes]:
        """Gives the stored line of each id that has one."""
        wanted = set(ids)
        blocks = map(unpack_block, self._blocks_with(run, wanted))
        return {key: line for lines in blocks for key, line in lines.items() if key in wanted}

    def earlier(self, run: str | None, encoded: EncodedBatch) -> list[ResultBlock]:
        """Gives another run's blocks that reach into the span of a batch's ids."""
        if not (run and encoded.span):
            return []
        blocks: list[ResultBlock] = []
        start, last = encoded.span
        while start <= last and len(blocks) < _MOST_BLOCKS:
            if not (block := self._first_block_from(run, start)):
                break
            blocks.append(block)
            start = _after(block.last)
        return blocks

    def _blocks_with(self, run: str, ids: Iterable[str]) -> Iterator[ResultBlock]:
        wanted = sorted(ids)
        while wanted and (block := self._first_block_from(run, wanted[0])):
            yield block
            del wanted[: bisect_right(wanted, block.last)]

    def _first_block_from(self, run: str, record: str) -> ResultBlock | None:
        """The first block that goes as far as an id."""
        with self._database.read() as connection:
            row = connection.execute(self._first, {"run": run, "record": record}).first()
        return ResultBlock(*row) if row else None


def _after(record: str) -> str:
    return f"{record}\x01"  # No id holds a NUL, so this is the next that there can be.
