"""Matches our records with DPLA's items, in a temporary database so that memory does not grow."""

import json
import sqlite3
from collections.abc import Iterator
from dataclasses import asdict

from stook_client.models.oai_provider.dpla_comparison import Difference, Match
from stook_client.models.oai_provider.preflight import Verdict
from stook_dpla.fields import Fields
from stook_dpla.reasons import quoted
from stook_oai_provider.dpla.comparison.items import DplaItem, differences, expected_values


class Matcher:
    """Add our records, then our tombstones, and then call `match` with each of DPLA's items."""

    def __init__(self) -> None:
        self._scratch = sqlite3.connect("")  # A temporary file, which SQLite deletes.
        self._scratch.execute(
            "CREATE TABLE matches (dpla_id PRIMARY KEY, identifier, source, standing, note,"
            " expected, differences DEFAULT '[]')"
        )

    def close(self) -> None:
        self._scratch.close()

    def add_record(self, verdict: Verdict, source: str, fields: Fields) -> None:
        errors = [each.message for each in verdict.remarks if each.severity == "error"]
        note = f"DPLA would reject it: {quoted(*errors)}" if errors else None
        expected = json.dumps(expected_values(fields))
        self._add(verdict.dpla_id, verdict.identifier, source, "missing", note, expected)

    def add_tombstone(self, dpla_id: str, identifier: str, source: str) -> None:
        self._add(dpla_id, identifier, source, None, None, None)

    def add_unknown(self, item: DplaItem, identifier: str | None) -> None:
        self._add(item.id, identifier, None, "unknown", _shown(item), None)

    def match(self, item: DplaItem) -> bool:
        """Compare an item with the record that it is a copy of. Returns False if there is none."""
        query = "SELECT expected FROM matches WHERE dpla_id = ? AND source IS NOT NULL"
        if not (row := self._scratch.execute(query, [item.id]).fetchone()):
            return False
        found = differences(json.loads(row[0]), item) if row[0] else []
        standing = "differs" if found else "same" if row[0] else "removed"
        note = None if row[0] else _shown(item)
        self._scratch.execute(
            "UPDATE matches SET standing = ?, note = ?, differences = ? WHERE dpla_id = ?",
            [standing, note, json.dumps([asdict(each) for each in found]), item.id],
        )
        return True

    def matches(self) -> Iterator[Match]:
        for standing, identifier, dpla_id, source, note, found in self._scratch.execute(
            "SELECT standing, identifier, dpla_id, source, note, differences FROM matches"
            " WHERE standing IS NOT NULL ORDER BY rowid"
        ):
            listed = [Difference(**each) for each in json.loads(found)]
            yield Match(standing, identifier, dpla_id, source, note, listed)

    def _add(self, *values: str | None) -> None:
        self._scratch.execute(
            "INSERT OR IGNORE INTO matches (dpla_id, identifier, source, standing, note, expected)"
            " VALUES (?, ?, ?, ?, ?, ?)",
            values,
        )


def _shown(item: DplaItem) -> str:
    return quoted(*item.title[:1], *item.link)
