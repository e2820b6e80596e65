"""Changes rows in the text of a table of replacements, and leaves the rest of it as it is."""

import csv
import io
import re
from collections.abc import Sequence

from stook_rules.crosswalk.replacements import COLUMNS, csv_rows, find_header, key_of, read_rows
from stook_runtime.files.spreadsheets import escape_formula

_MARK = "\ufeff"


def with_replacements(
    path: str, text: str, field: str, value: str, replacements: Sequence[str]
) -> str:
    """Gives the text in which the field's `value` has these replacements, and no others."""
    mark, text = _MARK * text.startswith(_MARK), text.removeprefix(_MARK)
    end = "\r\n" if "\r\n" in text else "\n"
    text = _with_all_columns(path, text, end)
    header = find_header(path, text)
    assert header  # `_with_all_columns` has written one.
    delimiter, _, columns, width = header
    cells_at = dict(csv_rows(path, text, delimiter))
    lines = _lines(text)
    places = [
        line
        for line, row in read_rows(path, text.encode())
        if re.sub(r"\s+", "_", row["field"].strip().casefold()) == field
        and key_of(row["value"]) == key_of(value)
    ]
    fresh = [""] * width
    fresh[columns["field"]], fresh[columns["value"]] = field, str(escape_formula(value))
    rows = [(cells_at[line] + [""] * width)[:width] for line in places]
    rows += [list(fresh) for _ in replacements[len(rows) :]]
    for number, cells in enumerate(rows):
        # A row that is left over keeps its other columns. Without a replacement, it does nothing.
        new = replacements[number] if number < len(replacements) else ""
        cells[columns["replacement"]] = str(escape_formula(new))
        if number < len(places):
            _put(lines, places[number], cells_at[places[number]], _row(cells, delimiter, end))
        else:
            lines.append(_row(cells, delimiter, end))
    return mark + "".join(lines)


def _with_all_columns(path: str, text: str, end: str) -> str:
    """Adds a header, or its column `field`. The rows that have no field stay for every field."""
    if not (header := find_header(path, text)):
        return _row(COLUMNS, ",", end)
    delimiter, line, columns, _ = header
    text += "" if text.endswith(("\n", "\r")) else end
    if not line:
        return _row(["value", "replacement", "field"], delimiter, end) + text
    if "field" in columns:
        return text
    lines, cells = _lines(text), dict(csv_rows(path, text, delimiter))[line]
    _put(lines, line, cells, _row([*cells, "field"], delimiter, end))
    return "".join(lines)


def _lines(text: str) -> list[str]:
    return io.StringIO(text, newline="").readlines()


def _put(lines: list[str], line: int, old: Sequence[str], row: str) -> None:
    """Puts a row in place of one that may span several lines. No line changes its number."""
    breaks = sum(len(re.findall(r"\r\n|\r|\n", cell)) for cell in old)
    lines[line - 1 : line + breaks] = [row, *[""] * breaks]


def _row(cells: Sequence[str], delimiter: str, end: str) -> str:
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter).writerow(cells)
    return out.getvalue().removesuffix("\r\n") + end
