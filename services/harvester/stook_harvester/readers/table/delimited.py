"""Reads CSV and TSV: text whose cells are separated by commas, semicolons, tabs or pipes."""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import count, dropwhile
from typing import TextIO

from stook_harvester.hub.harvest_config import TableHarvest
from stook_harvester.readers import Fact, UnreadableError
from stook_harvester.readers.table.columns import Columns
from stook_harvester.readers.table.grid import read_grid
from stook_harvester.readers.table.headers import header_with_ids
from stook_harvester.readers.table.rows import ROW_CHARACTERS, TOO_LONG, Row, first_rows

_DELIMITERS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "pipes"}
_SEP_LINE = re.compile(r'"?sep=([^"\n])"?[,;\t ]*\n', re.IGNORECASE)
_ESCAPED_FORMULA = re.compile("'+[=+@-]")
_DOS_END = "\x1a"
_QUOTING = 'A cell that starts with a quote must end with one, and a quote inside it is written "".'

csv.field_size_limit(ROW_CHARACTERS)


def read_delimited(
    config: TableHarvest, columns: Columns, text: TextIO, name: str
) -> Iterator[Fact]:
    declared = _rewind(text)
    delimiter = config.delimiter or declared or _find_delimiter(config, columns, text, name)
    yield from read_grid(_rows(text, delimiter), config.header_row, columns, name)


def _rewind(text: TextIO) -> str | None:
    """Go to the first row, and give the delimiter that Excel's `sep=` line names above it."""
    text.seek(0)
    if declared := _SEP_LINE.fullmatch(text.readline(1000)):
        return declared[1]
    text.seek(0)
    return None


def _find_delimiter(config: TableHarvest, columns: Columns, text: TextIO, name: str) -> str:
    usual = "\t" if name.lower().endswith((".tsv", ".tab")) else ","
    fits = {}
    for delimiter in _DELIMITERS:
        sample: list[Row] = []
        rows = (row for row in _rows(text, delimiter) if row.number >= (config.header_row or 1))
        with suppress(UnreadableError):  # If this is the delimiter, reading will say so again.
            sample.extend(first_rows(rows))
        header = sample[0] if config.header_row and sample else header_with_ids(sample, columns)
        fits[delimiter] = (bool(header), bool(header and header.width != 1), _regularity(sample))
    best = max(fits.values())
    known, splits, regularity = best
    if not splits and (known or regularity <= 0):
        return usual  # The table has one column.
    rivals = [delimiter for delimiter, fit in fits.items() if fit == best]
    if "\t" in rivals:  # Nobody types a tab into each row's text.
        return "\t"
    rivals = [each for each in rivals if each not in config.separator.values()] or rivals
    if len(rivals) > 1:
        kinds = " or by ".join(_DELIMITERS[each] for each in rivals)
        raise UnreadableError(
            f"its cells may be parted by {kinds}. Set `delimiter` in [harvest], as in: "
            f'delimiter = "{rivals[-1]}".'
        )
    return rivals[0]


def _regularity(sample: Sequence[Row]) -> int:
    """Score a delimiter. Below any titles, the right one splits every row, and most evenly."""
    widths = Counter(row.width for row in dropwhile(lambda row: row.width == 1, sample))
    unsplit = widths.pop(1, 0) + widths.pop(None, 0)
    return widths.total() + max(widths.values(), default=0) - 2 * unsplit


class _Lines(Iterator[str]):
    """Gives the parser its lines, and keeps those of the row that it is on."""

    def __init__(self, text: TextIO) -> None:
        self._text = text
        self.start_row(0)

    def start_row(self, number: int) -> None:
        self.taken: list[str] = []
        self._number = number
        self._room = ROW_CHARACTERS

    def __next__(self) -> str:
        if not (line := self._text.readline(self._room)):
            raise StopIteration
        self._room -= len(line)
        if not self._room:
            raise UnreadableError(f"row {self._number} {TOO_LONG}. Look for an unclosed quote.")
        self.taken.append(line)
        return line.removesuffix(_DOS_END)


def _rows(text: TextIO, delimiter: str) -> Iterator[Row]:
    _rewind(text)
    lines = _Lines(text)
    reader = csv.reader(lines, delimiter=delimiter, strict=True, skipinitialspace=delimiter != " ")
    width = 0
    for number in count(1):
        lines.start_row(number)
        try:
            if (cells := next(reader, None)) is None:
                return
        except csv.Error as error:
            # Only when a line's quotes come in pairs is it certain where the next row starts.
            if len(lines.taken) > 1 or lines.taken[0].count('"') % 2:
                raise UnreadableError(
                    f"a quote in row {number} is not closed, so the rows after it cannot be told "
                    f"apart. {_QUOTING}"
                ) from error
            yield Row(number, {}, fault=f"The row has a quote out of place. {_QUOTING}")
            continue
        filled = {
            at: cell[1:] if _ESCAPED_FORMULA.match(cell) else cell
            for at, cell in enumerate(map(str.strip, cells))
            if cell
        }
        if filled:
            notes = _swallowed(lines.taken, delimiter, width) if len(lines.taken) > 1 else ()
            yield Row(number, filled, len(cells), notes)
            width = len(cells)


def _swallowed(lines: Sequence[str], delimiter: str, width: int) -> tuple[str, ...]:
    """Warn if a cell seems to hold rows: two stray quotes make the rows between them one cell."""
    like_rows = sum(line.count(delimiter) >= width - 1 for line in lines)
    if width < 2 or like_rows < 2:
        return ()
    return (
        f"A cell in quotes runs over {len(lines):,} lines that look like rows. If they are rows, "
        f"they were read as one. {_QUOTING}",
    )
