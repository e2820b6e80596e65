"""Rows as a file for people and spreadsheets, in which no cell ever becomes a formula."""

import csv
import io
import json
from collections.abc import Iterable, Mapping, Sequence
from typing import IO, Literal

SheetFormat = Literal["csv", "jsonl"]
Rows = Iterable[Mapping[str, object]]


def write_sheet(file: IO[bytes], form: SheetFormat, columns: Sequence[str], rows: Rows) -> None:
    text = io.TextIOWrapper(file, encoding="utf-8", newline="")
    try:
        if form == "jsonl":
            text.writelines(f"{json.dumps(row)}\n" for row in rows)
        else:
            writer = csv.writer(text)
            writer.writerow(map(_as_text, columns))
            writer.writerows([_as_text(row.get(column)) for column in columns] for row in rows)
    finally:
        text.detach()


def _as_text(cell: object) -> object:
    """A spreadsheet would run a cell that starts like a formula; an apostrophe keeps it text."""
    cell = "; ".join(map(str, cell)) if isinstance(cell, list) else cell
    risky = isinstance(cell, str) and cell.startswith(("=", "+", "-", "@", "\t", "\r"))
    return f"'{cell}" if risky else cell
