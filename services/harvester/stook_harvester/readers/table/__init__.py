"""Reads the rows of CSV, TSV, XLSX and JSON Lines files as records."""

import re
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

from stook_harvester.hub.harvest_config import TableHarvest
from stook_harvester.readers import Fact, Notice, UnreadableError
from stook_harvester.readers.encodings import find_encoding
from stook_harvester.readers.ids import HASHED_IDS
from stook_harvester.readers.table.columns import Columns
from stook_harvester.readers.table.delimited import read_delimited
from stook_harvester.readers.table.json_lines import read_json_lines
from stook_harvester.readers.table.xlsx import read_workbook

_JSON_SUFFIXES = (".jsonl", ".ndjson")
# The last two cannot be read. They are listed so that they get advice and are not skipped.
TABLE_SUFFIXES = (".csv", ".tsv", ".tab", ".xlsx", ".xlsm", *_JSON_SUFFIXES, ".xls", ".ods")

_ZIP = b"PK\x03\x04"
_FOREIGN = {
    b"\xd0\xcf\x11\xe0": "an Excel 97-2003 workbook (.xls), or one that has a password",
    b"%PDF-": "a PDF document",
}
_MARKUP = re.compile(r"\s*<(\?xml|!doctype|html|table)", re.IGNORECASE)
_JSON = re.compile(r'\s*(\[\s*)?\{\s*"')


def read_table(
    config: TableHarvest, spellings: dict[str, str], file: Path, name: str
) -> Iterator[Fact]:
    """Columns are spelt as in `spellings`, which gains new ones once the file is read whole."""
    if PurePosixPath(name).name.startswith("~$"):  # Excel's lock on a workbook that is open.
        return
    columns = Columns(config, spellings)
    with file.open("rb") as stream:
        start = stream.read(8)
    for mark, what in _FOREIGN.items():
        if start.startswith(mark):
            raise UnreadableError(f"it is {what}. Save the table as plain .xlsx or as CSV.")
    read = read_workbook if start.startswith(_ZIP) else _read_text
    yield from read(config, columns, file, name)
    yield from (Notice(f"{name}: {remark}") for remark in columns.remarks())
    if not config.id:
        yield HASHED_IDS
    spellings.update(columns.spellings)


def _read_text(config: TableHarvest, columns: Columns, file: Path, name: str) -> Iterator[Fact]:
    with file.open("rb") as stream:
        decoding = find_encoding(stream, config.encoding, None)
    if decoding.warning:
        yield Notice(f"{name}: {decoding.warning}")
    # Every kind of line end is read as \n, inside cells too.
    with file.open(encoding=decoding.encoding) as text:
        start = text.read(4096)
        text.seek(0)
        if _MARKUP.match(start):
            raise UnreadableError(
                "it is a web page or XML, and not a table. Check `path` in [harvest], or open the "
                "file in a spreadsheet and save it as .xlsx or as CSV."
            )
        if _JSON.match(start) or name.lower().endswith(_JSON_SUFFIXES):
            if config.exported:
                raise UnreadableError("it is JSON Lines, and `exported` is for CSV and workbooks.")
            yield from read_json_lines(columns, text, name)
        else:
            yield from read_delimited(config, columns, text, name)
