"""Reads a sheet's rows, with each cell as the text that it shows."""

import re
from collections.abc import Iterator
from functools import cache

from stook_harvester.readers import UnreadableError
from stook_harvester.readers.table.rows import ROW_CHARACTERS, TOO_LONG, Row
from stook_harvester.readers.table.xlsx.dates import serial_of
from stook_harvester.readers.table.xlsx.formats import GENERAL, show_number, show_text
from stook_harvester.readers.table.xlsx.package import damaged, local_name
from stook_harvester.readers.table.xlsx.strings import text_of, unescape
from stook_harvester.readers.table.xlsx.workbook import TRUE, Sheet, Workbook
from stook_rules.xml.parsing import Element

_HIDDEN = "Hidden rows or columns were read like the others. Delete any that must not be published."
_MERGED = (
    "Some cells are merged across rows. Only the first of those rows has the value: unmerge the "
    "cells and fill them if it belongs to all."
)


class _NoValueError(Exception):
    """A cell shows something other than a value. The text follows "The cell A1 "."""


class SheetReader:
    """`remarks` are warnings about the whole sheet, complete once its rows are read."""

    def __init__(self, book: Workbook, sheet: Sheet) -> None:
        self._book = book
        self._sheet = sheet
        self.remarks: set[str] = set()

    def rows(self) -> Iterator[Row]:
        number = 0
        package = self._book.package
        for each in package.elements(self._sheet.part, "worksheet", "row", "col", "mergeCell"):
            if each.get("hidden") in TRUE:
                self.remarks.add(_HIDDEN)
            if len(set(re.findall(r"\d+", each.get("ref", "")))) > 1:
                self.remarks.add(_MERGED)
            # The anchor of a button or a picture has a `row` too, which holds only a number.
            if local_name(each) != "row" or (each.text or "").strip():
                continue
            try:
                number = int(each.get("r", number + 1))
                row = self._row(each, number)
            except (ValueError, ArithmeticError) as error:
                raise damaged(f"row {number} has a cell that makes no sense") from error
            if row.cells or row.fault:
                yield row

    def _row(self, row: Element, number: int) -> Row:
        cells, notes = {}, []
        at, size = -1, 0
        for cell in row.iterchildren("{*}c"):
            reference = cell.get("r")
            at = _position(reference.rstrip("0123456789")) if reference else at + 1
            try:
                if text := self._shown(cell).strip():
                    cells[at] = text
                    size += len(text)
            except _NoValueError as error:
                notes.append(f"The cell {reference or at + 1} {error}")
            if size > ROW_CHARACTERS:
                raise UnreadableError(f"row {number} {TOO_LONG}.")
        self._book.package.count_text(size)
        if notes and not cells:
            return Row(number, {}, fault=" ".join(notes))
        return Row(number, cells, notes=tuple(notes))

    def _shown(self, cell: Element) -> str:
        inside = {local_name(child): child for child in cell}
        value = inside["v"].text if "v" in inside else None
        kind = cell.get("t", "n")
        code = self._book.formats.get(cell.get("s", "0"), GENERAL)
        if "is" in inside:
            return show_text(unescape(text_of(inside["is"])), code)
        if value:
            return self._value(kind, value, code)
        if "f" in inside and not (kind == "str" and "v" in inside):
            raise _NoValueError(
                "was left out, as its formula has no saved result. Open the workbook in a "
                "spreadsheet and save it."
            )
        return ""

    def _value(self, kind: str, value: str, code: str) -> str:
        from_1904 = self._book.from_1904
        match kind:
            case "s":
                return show_text(unescape(self._book.strings[int(value)]), code)
            case "b":
                return "TRUE" if value in TRUE else "FALSE"
            case "e":
                raise _NoValueError(f"was left out, as it shows the error {value[:20]}.")
            case "d" if code == GENERAL:
                return value
            case "d":
                return show_number(serial_of(value, from_1904), code, from_1904)
            case "n":
                return show_number(value, code, from_1904)
            case _:
                return show_text(unescape(value), code)


@cache
def _position(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(letters)
    places = enumerate(reversed(letters))
    return int(sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in places)) - 1
