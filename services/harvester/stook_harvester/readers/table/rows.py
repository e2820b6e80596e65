"""Defines a row, as both delimited text and workbooks give it."""

from collections.abc import Iterator
from dataclasses import dataclass

from stook_records.limits import MIB, RECORD_BYTES

# A row between the record limit and this one fails alone. Past it, the file is not read further.
ROW_CHARACTERS = 2 * RECORD_BYTES
TOO_LONG = f"is far longer than the {RECORD_BYTES // MIB} MiB that a record may have"

_SAMPLE_ROWS = 100


@dataclass(frozen=True, slots=True)
class Row:
    """`number` is as in a spreadsheet, and `cells` has the filled ones by position, from 0.

    Only in delimited text does a row have a `width`, which counts its empty cells too.
    `notes` are warnings. A row that has a `fault` could not be read.
    """

    number: int
    cells: dict[int, str]
    width: int | None = None
    notes: tuple[str, ...] = ()
    fault: str | None = None

    @property
    def reach(self) -> int:
        return max(self.cells, default=-1)


def first_rows(rows: Iterator[Row]) -> Iterator[Row]:
    """The first rows, from which a table's layout is judged. The rest stay in `rows`."""
    size = 0
    for count, row in enumerate(rows, start=1):
        yield row
        size += sum(map(len, row.cells.values()))
        if count == _SAMPLE_ROWS or size > MIB:
            return
