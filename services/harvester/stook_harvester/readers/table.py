"""Rows of a CSV file as records."""

import csv
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from xml.sax.saxutils import escape

from stook_harvester.hub.harvests import TableHarvest
from stook_harvester.readers import Fact, Found, UnreadableError, Unusable
from stook_harvester.readers.ids import HASHED_IDS, hashed_id
from stook_records.limits import RECORD_BYTES
from stook_records.suggestions import did_you_mean
from stook_rules.xml import FORBIDDEN_CHARACTERS

TABLE_SUFFIXES = (".csv",)

csv.field_size_limit(2 * RECORD_BYTES)


def read_table(config: TableHarvest, file: Path, name: str) -> Iterator[Fact]:
    with file.open(encoding="utf-8-sig", newline="") as stream:
        reader = csv.reader(stream, strict=True)
        rows = ((n, row) for n, row in enumerate(reader, start=1) if any(map(str.strip, row)))
        try:
            _, header = next(rows, (0, list[str]()))
            columns = [_element_name(title, number) for number, title in enumerate(header, start=1)]
            key = _key_column(config.id, header, columns) if config.id else None
            if key is None:
                yield HASHED_IDS
            for number, row in rows:
                yield _read_row(
                    [cell.strip() for cell in row], columns, key, f"{name}, row {number}"
                )
        except csv.Error as error:
            raise UnreadableError(f"line {reader.line_num}: {error}. Check its quotes.") from error
        except UnicodeDecodeError as error:
            raise UnreadableError('it is not UTF-8. Save it as "CSV UTF-8".') from error


def _element_name(title: str, number: int) -> str:
    name = re.sub(r"[^A-Za-z0-9À-ÖØ-öø-˿Ͱ-ͽͿ-῿\u3001-\ud7ff_.-]+", "_", title.strip())
    return re.sub(r"^(?=[0-9.-])", "_", name) or f"column_{number}"


def _key_column(wanted: str, header: Sequence[str], columns: Sequence[str]) -> int:
    if (name := _element_name(wanted, 0)) not in columns:
        advice = did_you_mean(wanted, header) or f" Its columns are: {', '.join(header)}."
        raise UnreadableError(f'it has no column "{wanted}" for the ids.{advice}')
    return columns.index(name)


def _read_row(
    cells: Sequence[str], columns: Sequence[str], key: int | None, origin: str
) -> Found | Unusable:
    if any(cells[len(columns) :]):
        reason = f"The row has {len(cells)} cells and the header {len(columns)}. Check its quotes."
        return Unusable(origin, "extra-cells", reason)
    pairs = zip(columns, cells, strict=False)
    xml = "".join(f"<{name}>{escape(cell)}</{name}>" for name, cell in pairs if cell)
    if forbidden := FORBIDDEN_CHARACTERS.search(xml):
        reason = f"The row holds the character U+{ord(forbidden[0]):04X}, which XML forbids."
        return Unusable(origin, "forbidden-character", reason)
    record_id = hashed_id(xml) if key is None else " ".join("".join(cells[key : key + 1]).split())
    if not record_id:
        return Unusable(origin, "no-id", "The row's id is empty.")
    return Found(record_id, origin, f"<record>{xml}</record>")
