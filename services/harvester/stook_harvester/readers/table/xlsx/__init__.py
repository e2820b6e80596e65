"""Reads Excel workbooks.

No library is used, because the libraries hold all of a workbook's text in memory.
"""

from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path

from stook_harvester.hub.harvest_config import TableHarvest
from stook_harvester.readers import Fact, Notice, UnreadableError
from stook_harvester.readers.table.columns import Columns, fold
from stook_harvester.readers.table.grid import read_grid
from stook_harvester.readers.table.headers import header_with_ids
from stook_harvester.readers.table.rows import first_rows
from stook_harvester.readers.table.xlsx.cells import SheetReader
from stook_harvester.readers.table.xlsx.package import open_package
from stook_harvester.readers.table.xlsx.strings import SharedStrings
from stook_harvester.readers.table.xlsx.workbook import Sheet, Workbook


def read_workbook(config: TableHarvest, columns: Columns, file: Path, name: str) -> Iterator[Fact]:
    with open_package(file) as package, closing(SharedStrings()) as strings:
        book = Workbook(package, strings)
        if config.sheet:
            chosen = dict.fromkeys(_sheet_named(each, book.sheets) for each in config.sheet)
        else:
            only, others = _choose_sheet(book, columns)
            chosen = {only: None}
            if others:
                yield Notice(
                    f'{name}: The sheet "{only.name}" was read, and not {_listed(others)}. '
                    "`sheet` in [harvest] settles that."
                )
        for sheet in chosen:
            place = f'{name}, sheet "{sheet.name}"'
            reader = SheetReader(book, sheet)
            try:
                yield from read_grid(reader.rows(), config.header_row, columns, place)
            except UnreadableError as error:
                raise UnreadableError(f'in the sheet "{sheet.name}", {error}') from error
            yield from (Notice(f"{place}: {remark}") for remark in sorted(reader.remarks))


def _sheet_named(wanted: str, sheets: Sequence[Sheet]) -> Sheet:
    alike = [sheet for sheet in sheets if fold(sheet.name) == fold(wanted)]
    if not alike:
        raise UnreadableError(
            f'it has no sheet "{wanted}". Set `sheet` in [harvest] to one of {_listed(sheets)}.'
        )
    return min(alike, key=lambda sheet: sheet.name != wanted)


def _choose_sheet(book: Workbook, columns: Columns) -> tuple[Sheet, list[Sheet]]:
    """Choose the one sheet that can be the table. Also return the other sheets with content."""
    # Notes beside a table have no id column and, as a rule, one cell in a row.
    fits = {
        sheet: (bool(header_with_ids(sample, columns)), any(len(row.cells) > 1 for row in sample))
        for sheet in book.sheets
        if (sample := list(first_rows(SheetReader(book, sheet).rows())))
    }
    if not fits:
        raise UnreadableError("it is empty.")
    visible = [sheet for sheet in fits if not sheet.hidden]
    best = max((fits[sheet] for sheet in visible), default=None)
    likely = [sheet for sheet in visible if fits[sheet] == best]
    if len(likely) != 1:
        raise UnreadableError(
            f"its records may be in {_listed(likely or list(fits))}. Set `sheet` in [harvest] "
            "to the name of a sheet, or to a list of names."
        )
    return likely[0], [sheet for sheet in fits if sheet not in likely]


def _listed(sheets: Sequence[Sheet]) -> str:
    return ", ".join(f'"{sheet.name}"{" (hidden)" if sheet.hidden else ""}' for sheet in sheets)
