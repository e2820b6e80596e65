"""Writes rows as Parquet, in which each field is a list of strings."""

from collections.abc import Iterable, Iterator, Sequence
from importlib.util import find_spec
from typing import IO

from stook_indexer.exports.spreadsheets import LABELS, Row
from stook_records.errors import InvalidError
from stook_records.limits import BATCH_BYTES


def require_pyarrow() -> None:
    if not find_spec("pyarrow"):
        raise InvalidError(
            "Parquet needs Stook's parquet extra, which is not installed. "
            "In Stook's folder, run: pip install -c requirements.lock '.[parquet]'"
        )


def write_parquet(file: IO[bytes], fields: Sequence[str], rows: Iterable[Row]) -> None:
    import pyarrow as arrow
    from pyarrow.parquet import ParquetWriter

    schema = arrow.schema(
        [(name, arrow.string()) for name in LABELS]
        + [(name, arrow.list_(arrow.string())) for name in fields]
    )
    with ParquetWriter(file, schema, compression="zstd") as writer:
        for group in _row_groups(rows):
            writer.write_table(arrow.Table.from_pylist(group, schema))


def _row_groups(rows: Iterable[Row]) -> Iterator[list[Row]]:
    group: list[Row] = []
    size = 0
    for row in rows:
        group.append(row)
        size += sum(len("".join(cell)) for cell in row.values())
        if size >= BATCH_BYTES:
            yield group
            group, size = [], 0
    if group:
        yield group
