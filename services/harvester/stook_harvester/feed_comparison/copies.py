"""Stores copies of two feeds on disk, so that memory does not grow with their size."""

import sqlite3
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

from stook_harvester.readers import Deleted, Fact, Found, Notice, Retract, Unusable

Side = Literal["old", "new"]

_MOST_WARNINGS = 20


@dataclass(frozen=True, slots=True)
class Copy:
    """A whole oai:record, or else why it cannot be read."""

    xml: str
    problem: str | None


class Copies:
    def __init__(self) -> None:
        self._connection = sqlite3.connect("")
        self._connection.execute(
            "CREATE TABLE copies (id TEXT, side TEXT, xml BLOB, problem TEXT, UNIQUE (id, side))"
        )

    def take(self, side: Side, facts: Iterable[Fact]) -> list[str]:
        """Store the live records of one feed's harvest, and return its first warnings."""
        warnings: list[str] = []
        for fact in facts:
            match fact:
                case Found():
                    self._put(side, fact.id, fact.xml, None)
                case Unusable():
                    self._put(side, fact.id, "", fact.reason)
                case Deleted():
                    self._connection.execute(
                        "DELETE FROM copies WHERE id = ? AND side = ?", [fact.id, side]
                    )
                case Retract():
                    self._connection.execute("DELETE FROM copies WHERE side = ?", [side])
                case Notice() if len(warnings) < _MOST_WARNINGS:
                    warnings.append(f"The {side} feed: {fact}")
        return warnings

    def count(self) -> int:
        return int(self._connection.execute("SELECT count(DISTINCT id) FROM copies").fetchone()[0])

    def pairs(self) -> Iterator[tuple[str, Copy | None, Copy | None]]:
        """Each identifier in order, with its old record and its new one."""
        for (record,) in self._connection.execute("SELECT DISTINCT id FROM copies ORDER BY id"):
            rows = self._connection.execute(
                "SELECT side, xml, problem FROM copies WHERE id = ?", [record]
            )
            sides = {side: Copy(zlib.decompress(xml).decode(), why) for side, xml, why in rows}
            yield record, sides.get("old"), sides.get("new")

    def close(self) -> None:
        self._connection.close()

    def _put(self, side: Side, record: str, xml: str, problem: str | None) -> None:
        self._connection.execute(
            "INSERT OR REPLACE INTO copies VALUES (?, ?, ?, ?)",
            [record, side, zlib.compress(xml.encode(), 1), problem],
        )
