"""Stores a workbook's shared strings on disk, since cells refer to them by number in any order."""

import re
import sqlite3
from collections.abc import Iterable

from stook_harvester.readers.table.xlsx.package import damaged, local_name
from stook_rules.xml.parsing import Element

_ESCAPES = re.compile("(?:_x[0-9A-Fa-f]{4}_)+")


def text_of(item: Element) -> str:
    """The text of all of a string's runs, without the phonetic guides that may follow them."""
    return "".join(
        each.text or ""
        for each in item.iter("{*}t")
        if (run := each.getparent()) is None or local_name(run) != "rPh"
    )


def unescape(text: str) -> str:
    """Excel writes a character that XML forbids as _x000B_, in units of UTF-16."""

    def decode(escapes: re.Match[str]) -> str:
        return bytes.fromhex(re.sub("[_x]", "", escapes[0])).decode("utf-16-be", "surrogatepass")

    return _ESCAPES.sub(decode, text) if "_x" in text else text


class SharedStrings:
    def __init__(self) -> None:
        # A database without a name is a temporary file, of which 2 MB are kept in memory.
        self._database = sqlite3.connect("", check_same_thread=False)
        self._database.execute("CREATE TABLE strings (number INTEGER PRIMARY KEY, text)")

    def load(self, items: Iterable[Element]) -> None:
        with self._database:
            rows = enumerate(map(text_of, items))
            self._database.executemany("INSERT INTO strings VALUES (?, ?)", rows)

    def __getitem__(self, number: int) -> str:
        found = self._database.execute("SELECT text FROM strings WHERE number = ?", (number,))
        if not (row := found.fetchone()):
            raise damaged(f"text number {number} is missing")
        return str(row[0])

    def close(self) -> None:
        self._database.close()
