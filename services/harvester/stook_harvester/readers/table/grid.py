"""Turns the rows under a header into records."""

import re
from collections.abc import Iterator
from itertools import chain

from stook_harvester.readers import Fact, Notice, UnreadableError, Unusable
from stook_harvester.readers.table.columns import Columns, fold, tidy
from stook_harvester.readers.table.exported import split_root
from stook_harvester.readers.table.headers import guess_header, header_with_ids
from stook_harvester.readers.table.records import ROOT, RowRecord
from stook_harvester.readers.table.rows import Row, first_rows
from stook_records.wording import did_you_mean

_TOTAL = re.compile(r"((grand )?totals?|sum|count)\b[\W\d]*", re.IGNORECASE)


def read_grid(
    rows: Iterator[Row], header_row: int | None, columns: Columns, place: str
) -> Iterator[Fact]:
    """`rows` has no blank ones, and `place` names the file or the sheet."""
    if header_row:
        header = next((row for row in rows if row.number >= header_row), None)
        if not header or header.number != header_row:
            raise UnreadableError(f"`header_row` is {header_row}, but that row is empty.")
    else:
        sample = list(first_rows(rows))
        header = header_with_ids(sample, columns) or guess_header(sample)
        if header is not sample[0]:
            yield Notice(
                f"{place}: Row {header.number} was taken as the header, and what stands above it "
                "was left out. `header_row` in [harvest] settles that."
            )
        rows = chain(sample[sample.index(header) + 1 :], rows)
    yield from _Grid(header, columns, place).read(rows)


class _Grid:
    def __init__(self, header: Row, columns: Columns, place: str) -> None:
        if header.fault:
            raise UnreadableError(f"row {header.number} seems to be its header. {header.fault}")
        self._header = header
        self._columns = columns
        self._place = place
        self._named = {at: columns.named(title) for at, title in header.cells.items()}
        self._id_at = next((at for at, each in self._named.items() if columns.has_ids(each)), -1)
        if columns.id and self._id_at < 0:
            titles = [tidy(title) for title in header.cells.values()]
            advice = did_you_mean(columns.id, titles) or (
                f" Row {header.number} has: {', '.join(titles)[:500]}. Check `id` in [harvest], "
                "or set `header_row` or `delimiter` if these are not its columns."
            )
            raise UnreadableError(f'it has no column "{columns.id}" for the ids.{advice}')

    def read(self, rows: Iterator[Row]) -> Iterator[Fact]:
        width = self._header.width
        row = None
        short = first_short = 0
        for row in rows:
            origin = f"{self._place}, row {row.number}"
            if row.fault:
                yield Unusable(origin, "unreadable-row", row.fault)
            elif width and row.reach >= width:
                reason = f"The row has {row.width} cells and the header {width}. Check its quotes."
                yield Unusable(origin, "extra-cells", reason)
            elif self._repeats_header(row):
                yield Notice(f"{self._place}: Rows that repeat the header were left out.")
            else:
                if row.width and row.width <= self._header.reach:
                    short, first_short = short + 1, first_short or row.number
                yield from self._record(row, origin)
        if row is None:
            yield Notice(f"{self._place}: There are no rows under the header.")
        elif self._is_like_footer(row):
            yield Notice(
                f"{self._place}: The last row, {row.number}, looks like a total or a footnote, but "
                "was read like the others. Delete it if it is not a record."
            )
        if short:
            yield Notice(
                f"{self._place}: Rows with fewer cells than the header ({short:,}, from row "
                f"{first_short}) were read as if the last were empty. Check that none is cut off."
            )

    def _is_like_footer(self, row: Row) -> bool:
        lone = len(row.cells) == 1 and len(self._header.cells) > 2
        return lone or bool(_TOTAL.fullmatch(next(iter(row.cells.values()), "")))

    def _repeats_header(self, row: Row) -> bool:
        titles = self._header.cells
        return row.cells.keys() == titles.keys() and all(
            fold(cell) == self._named[at].path for at, cell in row.cells.items()
        )

    def _record(self, row: Row, origin: str) -> Iterator[Fact]:
        for at in sorted(row.cells.keys() - self._named.keys()):
            self._named[at] = column = self._columns.named(f"column_{at + 1}")
            yield Notice(
                f"{self._place}: Column {at + 1} has no header, but row {row.number} has a value "
                f"in it. It was read as <{column.name}>."
            )
        draft = RowRecord(origin, row.notes)
        root, cells = ROOT, [(self._named[at], cell) for at, cell in row.cells.items()]
        if self._columns.exported:
            root, cells = split_root(cells)
        content = "".join(draft.elements(column, cell) for column, cell in cells)
        yield from draft.finish(content, self._columns.id, row.cells.get(self._id_at, ""), root)
