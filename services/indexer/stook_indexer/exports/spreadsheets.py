"""Writes records' fields as rows, and as a table that can be edited and harvested back."""

import codecs
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import IO, Literal

from stook_client.models.indexer.exports import Export, TableSettings
from stook_fields.mapping import Fields
from stook_index.values import ID, SOURCE
from stook_indexer.exports.xml_files import ExportedRecord
from stook_records.errors import InvalidError
from stook_runtime.files.spreadsheets import (
    CELL_UNITS,
    check_workbook_size,
    fits_a_cell,
    write_sheet,
)

Row = dict[str, str | list[str]]

HARVESTED_ID = "@harvested_id"
LABELS = (ID, SOURCE, HARVESTED_ID)

# What may stand between values, by preference, and how it is written.
_SEPARATORS = {"|": " | ", "¦": " ¦ ", "‖": " ‖ ", "\n": "\n"}


def rows_of(items: Iterable[ExportedRecord], chosen: Sequence[str]) -> Iterator[Row]:
    for item in items:
        record = item.record
        fields: Fields = record.fields
        if chosen:
            fields = {name: fields[name] for name in chosen if name in fields}
        yield {
            ID: record.publication.id,
            SOURCE: item.source,
            HARVESTED_ID: record.harvested_id,
            **fields,
        }


@dataclass(slots=True)
class _ColumnScan:
    """What must be known before the first row is written."""

    fields: set[str] = field(default_factory=set)
    separators: list[str] = field(default_factory=lambda: list(_SEPARATORS))
    too_long: str | None = None

    def take(self, row: Row) -> None:
        for name, values in row.items():
            if isinstance(values, list):
                self.fields.add(name)
                cell = " / ".join(values)  # As long as with any separator.
                self.separators = [each for each in self.separators if each not in cell]
                if not (self.too_long or fits_a_cell(cell)):
                    self.too_long = (
                        f'The field {name} of the record "{row[ID]}" has more than the '
                        f"{CELL_UNITS:,} characters that a cell holds in Excel."
                    )


def write_table(
    file: IO[bytes],
    form: Literal["csv", "xlsx"],
    chosen: Sequence[str],
    rows: Callable[[], Iterator[Row]],
    summary: Export,
) -> None:
    """Goes through the rows twice, and notes in the summary how to read the table back."""
    scan = _ColumnScan()
    for row in rows():
        scan.take(row)
    if not scan.separators:
        raise InvalidError(
            "The values hold every mark that could part them in a cell. Export them as JSON Lines."
        )
    columns, separator = [*LABELS, *(chosen or sorted(scan.fields))], scan.separators[0]
    if form == "xlsx":
        check_workbook_size(summary.records, len(columns))
        if scan.too_long:
            raise InvalidError(f"{scan.too_long} Export as CSV, or choose other fields.")
    else:
        file.write(codecs.BOM_UTF8)  # Without it, Excel reads the file in a Windows code page.
        if scan.too_long:
            summary.warnings.append(f"{scan.too_long} The file is whole, but Excel would cut it.")
    between = _SEPARATORS[separator]
    cells = (
        {name: between.join(each) if isinstance(each, list) else each for name, each in row.items()}
        for row in rows()
    )
    write_sheet(file, form, columns, cells)
    summary.harvest = TableSettings(
        id=HARVESTED_ID if len(summary.runs) == 1 else ID,  # Two sources may share a harvested id.
        separator=separator,
        delimiter="," if form == "csv" else None,
    )
