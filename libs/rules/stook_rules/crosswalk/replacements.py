"""Reads a table of replacements: a CSV file that says what a value should become."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from stook_cleaners.text import tidy, trim_punctuation
from stook_records.wording import did_you_mean
from stook_rules.crosswalk.dpla_fields import FIELDS
from stook_rules.errors import Place, RulesError
from stook_rules.unicode_marks import evident_encoding

DROP = "(drop)"
COLUMNS = ("field", "value", "replacement")

Lookup = dict[str, list[str]]  # By the key of a value. An empty list drops the value.

_HEADERS = {
    **dict.fromkeys(["value", "from", "old", "original"], "value"),
    **dict.fromkeys(["replacement", "to", "new"], "replacement"),
    "field": "field",
}
_ESCAPED_FORMULA = re.compile(r"^'(?='*[=+@-])")  # As Stook writes such a cell.


@dataclass(frozen=True, slots=True)
class Replacement:
    """A row that is filled in. Without a `field`, it is for any field that uses its table."""

    field: str
    value: str
    replacement: str
    place: Place | None = None


def key_of(value: str) -> str:
    """Values that differ only in case, spacing or punctuation at their ends have the same key."""
    tidied = tidy(value)
    return (trim_punctuation(tidied) or tidied).casefold()


def lookup_for(field: str, rows: Iterable[Replacement]) -> Lookup:
    """Rows that name the field count before those that name none."""
    own: Lookup = {}
    shared: Lookup = {}
    for row in rows:
        if row.field in (field, ""):
            values = (own if row.field else shared).setdefault(key_of(row.value), [])
            if row.replacement.casefold() != DROP:
                values.append(row.replacement)
    return shared | own


def read_replacements(path: str, data: bytes) -> list[Replacement]:
    """Raises `RulesError` with the line of a mistake."""
    rows = []
    for line, cells in read_rows(path, data):
        field = re.sub(r"\s+", "_", cells.get("field", "").strip().casefold())
        value, replacement = cells["value"], tidy(cells["replacement"])
        if field and field not in FIELDS:
            advice = did_you_mean(field, FIELDS)
            raise RulesError(f'"{field}" is not a field of a crosswalk.{advice}', Place(path, line))
        if replacement and not value.strip():
            raise RulesError(f'The replacement "{replacement}" has no value.', Place(path, line))
        if replacement:
            rows.append(Replacement(field, value, replacement, Place(path, line)))
    return rows


def read_rows(path: str, data: bytes) -> Iterator[tuple[int, dict[str, str]]]:
    """Yields each row's line and its cells, by the names in `COLUMNS`."""
    text = _decode(path, data)
    if not (header := find_header(path, text)):
        return
    delimiter, header_line, names, width = header
    for line, cells in csv_rows(path, text, delimiter):
        if line <= header_line:
            continue
        if any(map(str.strip, cells[width:])):
            raise RulesError(
                f"This row has more than {width} cells. "
                f'Put a value that has "{delimiter}" in it in quotation marks.',
                Place(path, line),
            )
        cells += [""] * width
        yield line, {name: _ESCAPED_FORMULA.sub("", cells[at]) for name, at in names.items()}


def find_header(path: str, text: str) -> tuple[str, int, dict[str, int], int] | None:
    """Gives the delimiter, the header's line, each known column's position, and the width.

    A file of two columns needs no header. If it has an unknown one, that is a harmless first row.
    """
    if not text.strip(" \t\r\n,;"):
        return None
    parsed = {each: list(csv_rows(path, text[:20_000], each, whole=False)) for each in ",;\t|"}
    for delimiter, rows in parsed.items():
        for line, cells in rows[:10]:
            known = [_HEADERS.get(tidy(cell).casefold()) for cell in cells]
            if {"value", "replacement"} <= set(known):
                names = {name: known.index(name) for name in COLUMNS if name in known}
                return delimiter, line, names, len(cells)
    for delimiter, rows in parsed.items():
        if rows and len(rows[0][1]) == 2:
            return delimiter, 0, {"value": 0, "replacement": 1}, 2
    raise RulesError(
        'The first row must name the columns "value" and "replacement".', Place(path, 1)
    )


def csv_rows(
    path: str, text: str, delimiter: str, whole: bool = True
) -> Iterator[tuple[int, list[str]]]:
    """Yields the rows that are not blank, each with its first line."""
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, strict=whole)
    line = 1
    try:
        for cells in reader:
            if any(map(str.strip, cells)):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        problem = f"This row cannot be read as CSV ({error}). Check its quotation marks."
        raise RulesError(problem, Place(path, line)) from error


def _decode(path: str, data: bytes) -> str:
    if data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        raise RulesError('This is a workbook. Save it as "CSV UTF-8".', Place(path))
    try:
        return data.decode(evident_encoding(data) or "utf-8")
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        problem = 'This is not UTF-8. Save the file as "CSV UTF-8".'
        raise RulesError(problem, Place(path, line)) from error
