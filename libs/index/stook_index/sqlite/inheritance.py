"""Starts a generation's file as a copy of an earlier one, so that a rerun writes only its changes.

The copy's documents are *inherited*. A batch claims those that it has unchanged, and a commit
removes the rest. Removed documents still take space in their segments, so a file with many of
them is not copied, and the next generation is built afresh.
"""

import json
from collections.abc import Sequence

from pydantic import TypeAdapter
from pydantic_core import from_json

from stook_fields.coverage import Coverage
from stook_index.sqlite.generation_file import ENTRY_ROWS, GenerationFile
from stook_index.sqlite.segments import SqliteSegment, read_part
from stook_index.values import Entry
from stook_records.errors import OutageError
from stook_records.limits import BATCH_RECORDS

_MOST_REMOVED = 0.25  # As a share of the documents that remain.
_MOST_SEGMENTS = 3  # As a multiple of those in a new file. A search looks at every segment.
_MOST_OFFERED = 2 * BATCH_RECORDS  # After many deletions, a batch could span any number.

_COVERAGE = TypeAdapter(Coverage)


class Inheritance:
    def __init__(self, file: GenerationFile) -> None:
        self._file = file
        self._execute = file.connection.execute

    def is_worth_copying(self) -> bool:
        segments, stored = self._execute("SELECT count(*), total(size) FROM segments").fetchone()
        largest = self._execute("SELECT max(size) FROM segments").fetchone()[0] or 1
        live = self._file.count()
        return bool(
            stored - live <= live * _MOST_REMOVED
            and segments <= _MOST_SEGMENTS * -(-live // largest)
        )

    def begin(self, coverage: Coverage) -> None:
        """Call this on a new copy. `coverage` is that of all its documents."""
        self._execute("DELETE FROM inherited")
        self._execute("DELETE FROM inherited_coverage")
        self._execute(
            "INSERT INTO inherited SELECT harvested_id, number, block, 0 FROM documents ORDER BY 1"
        )
        self._execute("INSERT INTO inherited_coverage VALUES (?)", [_COVERAGE.dump_json(coverage)])

    def offered(self, first: str, last: str) -> list[Entry]:
        numbers = "SELECT number FROM inherited WHERE harvested_id BETWEEN ? AND ? LIMIT ?"
        sql = f"SELECT {ENTRY_ROWS} FROM documents WHERE number IN ({numbers})"
        return self._file.as_entries(self._execute(sql, [first, last, _MOST_OFFERED]).fetchone()[0])

    def claim(self, kept: Sequence[str], segment: SqliteSegment) -> None:
        """A batch that comes again may have a record in its segment that it kept the first time."""
        sql = "UPDATE inherited SET claimed = ? WHERE harvested_id IN (SELECT {} FROM json_each(?))"
        if self._execute(sql.format("value"), [True, json.dumps(kept)]).rowcount < len(kept):
            raise OutageError("The generation has been started afresh meanwhile.")
        self._execute(sql.format("json_extract(value, '$[0]')"), [False, segment.documents])

    def remove_unclaimed(self) -> None:
        unclaimed = "SELECT number FROM inherited WHERE NOT claimed"
        self._execute(f"DELETE FROM documents WHERE number IN ({unclaimed})")

    def claimed_coverage(self) -> Coverage:
        if not (row := self._execute("SELECT coverage FROM inherited_coverage").fetchone()):
            return Coverage()
        unclaimed = self._execute(
            "SELECT fields, slots FROM blocks JOIN ("
            "SELECT block, json_group_array(number - block) AS slots FROM inherited "
            "WHERE NOT claimed GROUP BY block) USING (block)"
        )
        return _COVERAGE.validate_json(row[0]) - Coverage.of(
            from_json(texts[slot])
            for texts, slots in ((read_part(packed), slots) for packed, slots in unclaimed)
            for slot in from_json(slots)
        )
