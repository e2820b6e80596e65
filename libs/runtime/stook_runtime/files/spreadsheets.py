"""Writes rows as CSV, XLSX or JSON Lines, so that no cell ever becomes a formula."""

import csv
import io
import json
import re
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from pathlib import PurePath
from typing import IO

from stook_client.models.values import SheetFormat
from stook_records.errors import InvalidError

Rows = Iterable[Mapping[str, object]]

# Excel's limits. It counts text in units of UTF-16.
CELL_UNITS = 32_767
_ROWS = 1_048_576
_COLUMNS = 16_384

_CUT = "… [cut to fit Excel: a CSV file has all of it]"
_ENDINGS: dict[str, SheetFormat] = {".xlsx": "xlsx", ".jsonl": "jsonl"}
# Text that looks escaped already is escaped again, so that a reader can always remove one
# apostrophe.
_LIKE_A_FORMULA = re.compile(r"'*[=+@-]|[\t\r]")


def sheet_format(path: PurePath | None) -> SheetFormat:
    """The format that a file's extension stands for. The default is CSV."""
    return _ENDINGS.get(path.suffix.lower(), "csv") if path else "csv"


def fits_a_cell(text: str) -> bool:
    return 2 * len(text) <= CELL_UNITS or len(text.encode("utf-16-le")) <= 2 * CELL_UNITS


def check_workbook_size(rows: int, columns: int) -> None:
    if rows >= _ROWS or columns > _COLUMNS:
        raise InvalidError(
            f"Excel holds {_ROWS - 1:,} rows under a header and {_COLUMNS:,} columns, and this has "
            "more. Write it as CSV."
        )


def write_sheet(file: IO[bytes], form: SheetFormat, columns: Sequence[str], rows: Rows) -> None:
    if form == "xlsx":
        _write_workbook(file, columns, rows)
        return
    text = io.TextIOWrapper(file, encoding="utf-8", newline="")
    try:
        if form == "jsonl":
            text.writelines(f"{json.dumps(row)}\n" for row in rows)
        else:
            writer = csv.writer(text)
            writer.writerow(map(escape_formula, columns))
            writer.writerows([escape_formula(_cell(row, name)) for name in columns] for row in rows)
    finally:
        text.detach()


def _write_workbook(file: IO[bytes], columns: Sequence[str], rows: Rows) -> None:
    from xlsxwriter import Workbook  # Here, so that commands start quickly.

    with (
        tempfile.TemporaryDirectory(prefix="stook-") as folder,
        Workbook(file, {"constant_memory": True, "tmpdir": folder, "use_zip64": True}) as book,
    ):
        sheet, last = book.add_worksheet(), len(columns) - 1
        # What is typed into a cell of this format stays as typed: no date, number or formula.
        as_text, as_number = book.add_format({"num_format": "@"}), book.add_format()
        heading = book.add_format({"num_format": "@", "bold": True})
        sheet.set_column(0, last, 24, as_text)
        sheet.freeze_panes(1, 0)
        for at, name in enumerate(columns):
            sheet.write_string(0, at, name, heading)
        number = 0
        for number, row in enumerate(rows, start=1):
            check_workbook_size(number, len(columns))
            for at, name in enumerate(columns):
                if isinstance(cell := _cell(row, name), int | float):
                    sheet.write_number(number, at, cell, as_number)
                elif cell:
                    sheet.write_string(number, at, _truncate(str(cell)), as_text)
        sheet.autofilter(0, 0, number, last)


def _cell(row: Mapping[str, object], column: str) -> object:
    cell = row.get(column)
    return "; ".join(map(str, cell)) if isinstance(cell, list) else cell


def escape_formula(cell: object) -> object:
    """A spreadsheet would run a cell that starts like a formula; an apostrophe keeps it text."""
    return f"'{cell}" if isinstance(cell, str) and _LIKE_A_FORMULA.match(cell) else cell


def _truncate(text: str) -> str:
    if fits_a_cell(text):
        return text
    start = text.encode("utf-16-le")[: 2 * (CELL_UNITS - len(_CUT))]
    return start.decode("utf-16-le", "ignore") + _CUT
