"""Defines the SQLite file of one generation, and writes and reads its records."""

import json
import sqlite3
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from typing import Any

from pydantic import TypeAdapter
from pydantic_core import from_json

from stook_index.sqlite.segments import SqliteSegment, read_part
from stook_index.values import Entry, Listing, Stored
from stook_records import Publication

FORMAT = 2
POSITION_BITS = 16
VALUE_BITS = 32
ENTRY_ROWS = "json_group_array(json_array(id, harvested_id, publication, digest, size))"

# A document's number is made of its segment's number and its position there, and is never reused.
# A removed document stays in its segment's columns. `words` has a row for each value of a column,
# whose rowid is made of the segment's number and the value's.
_SCHEMA = f"""
BEGIN IMMEDIATE;
PRAGMA user_version = {FORMAT};
CREATE TABLE segments (segment INTEGER PRIMARY KEY, size INTEGER NOT NULL);
CREATE TABLE publications (publication INTEGER PRIMARY KEY, listing TEXT NOT NULL UNIQUE);
CREATE TABLE documents (
    number INTEGER PRIMARY KEY,
    harvested_id TEXT NOT NULL UNIQUE,
    id TEXT NOT NULL,
    publication INTEGER NOT NULL,
    digest TEXT NOT NULL,
    size INTEGER NOT NULL,
    block INTEGER NOT NULL
);
CREATE INDEX documents_by_id ON documents (id);
CREATE TABLE blocks (
    block INTEGER PRIMARY KEY, xml BLOB NOT NULL, extras BLOB NOT NULL, fields BLOB NOT NULL
);
CREATE TABLE removed (number INTEGER PRIMARY KEY);
CREATE TRIGGER removal AFTER DELETE ON documents BEGIN INSERT INTO removed VALUES (old.number); END;
CREATE TABLE inherited (
    harvested_id TEXT PRIMARY KEY,
    number INTEGER NOT NULL,
    block INTEGER NOT NULL,
    claimed BOOLEAN NOT NULL
) WITHOUT ROWID;
CREATE TABLE inherited_coverage (coverage BLOB NOT NULL);
CREATE TABLE columns (
    segment INTEGER NOT NULL,
    field TEXT NOT NULL,
    first INTEGER NOT NULL,
    last INTEGER NOT NULL,
    positions BLOB NOT NULL,
    keys BLOB NOT NULL,
    UNIQUE (segment, field)
);
CREATE VIRTUAL TABLE words USING fts5 (
    text, content = '', columnsize = 0, tokenize = 'ascii'
);
CREATE VIRTUAL TABLE vocabulary USING fts5vocab (words, row);
COMMIT;
"""
# Rows go to and from SQLite as JSON, since Python would release and wait for the GIL at each one.
_ADD_DOCUMENTS = """
WITH shared AS MATERIALIZED (
    SELECT key, publication FROM json_each(:publications) JOIN publications ON listing = value
)
INSERT OR REPLACE INTO documents
SELECT :first + row.key, json_extract(value, '$[0]'), json_extract(value, '$[1]'), publication,
    json_extract(value, '$[3]'), json_extract(value, '$[4]'), :first + json_extract(value, '$[5]')
FROM json_each(:documents) row CROSS JOIN shared ON shared.key = json_extract(value, '$[2]')
"""
_AMONG = "harvested_id IN (SELECT value FROM json_each(?))"
_PAGE = 2000
_MOST_VALUES = 30_000  # SQLite's limit for one statement is 32,766.


class GenerationFile:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self.connection = connection
        self._listing = lru_cache(maxsize=1024)(self._read_listing)

    def create(self) -> None:
        self.connection.executescript(_SCHEMA)

    def add(self, segment: SqliteSegment) -> None:
        if not segment.size:
            return
        execute = self.connection.execute
        execute("PRAGMA recursive_triggers = ON")  # So that replacing is removing.
        number = execute("INSERT INTO segments (size) VALUES (?)", [segment.size]).lastrowid or 0
        first = number << POSITION_BITS
        execute(
            "INSERT OR IGNORE INTO publications (listing) SELECT value FROM json_each(?)",
            [segment.publications],
        )
        rows = {"publications": segment.publications, "documents": segment.documents}
        execute(_ADD_DOCUMENTS, {"first": first, **rows})
        self._insert("blocks", [(first + each.first, *each[1:]) for each in segment.blocks])
        self._insert("columns", [(number, *each) for each in segment.columns])
        execute(
            "INSERT INTO words (rowid, text) SELECT ? + key, value FROM json_each(?)",
            [number << VALUE_BITS, segment.texts],
        )

    def _insert(self, table: str, rows: Sequence[tuple[object, ...]]) -> None:
        if not rows:
            return
        marks, most = f"({', '.join('?' * len(rows[0]))})", _MOST_VALUES // len(rows[0])
        for some in (rows[start : start + most] for start in range(0, len(rows), most)):
            sql = f"INSERT INTO {table} VALUES {', '.join([marks] * len(some))}"
            self.connection.execute(sql, [value for row in some for value in row])

    def remove(self, harvested_ids: Sequence[str]) -> None:
        sql = f"DELETE FROM documents WHERE {_AMONG}"
        self.connection.execute(sql, [json.dumps(harvested_ids)])

    def count(self) -> int:
        return int(self.connection.execute("SELECT count(*) FROM documents").fetchone()[0])

    def repeats_an_id(self) -> bool:
        sql = "SELECT 1 FROM documents GROUP BY id HAVING count(*) > 1 LIMIT 1"
        return bool(self.connection.execute(sql).fetchone())

    def entries(self, condition: str, start: str) -> Iterator[Entry]:
        """Streams the documents that meet a condition in SQL, from the published id `start` on."""
        page = (
            f"SELECT {ENTRY_ROWS} FROM (SELECT * FROM documents WHERE {condition} "
            f"AND (id, harvested_id) > (?, ?) ORDER BY id, harvested_id LIMIT {_PAGE})"
        )
        after = start, ""
        while entries := self.as_entries(self.connection.execute(page, after).fetchone()[0]):
            yield from entries
            after = entries[-1][:2]

    def as_entries(self, rows: str) -> list[Entry]:
        """Reads the value of `ENTRY_ROWS`, which has no certain order."""
        listing = self._listing
        return [
            Entry(published_id, harvested_id, listing(shared), digest, size)
            for published_id, harvested_id, shared, digest, size in sorted(from_json(rows))
        ]

    def parts(self, harvested_ids: Sequence[str], part: str) -> dict[str, bytes]:
        """Gives one part of each record that exists: its `xml`, `extras` or `fields`."""
        wanted: defaultdict[int, list[tuple[str, int]]] = defaultdict(list)
        for block, *place in self._rows("block, harvested_id, number - block", harvested_ids):
            wanted[block].append(tuple(place))
        blocks = self.connection.execute(
            f"SELECT block, {part} FROM blocks WHERE block IN (SELECT value FROM json_each(?))",
            [json.dumps(list(wanted))],
        )
        found = {}
        for block, packed in blocks:
            texts = read_part(packed)
            found.update({harvested_id: texts[slot] for harvested_id, slot in wanted[block]})
        return found

    def load(self, harvested_ids: Sequence[str]) -> list[Stored]:
        xml, extras, fields = (self.parts(harvested_ids, e) for e in ("xml", "extras", "fields"))
        return [
            Stored(
                key,
                Publication(published_id, *self._listing(shared)),
                xml[key].decode(),
                from_json(extras[key]),
                from_json(fields[key]),
            )
            for key, published_id, shared in self._rows(
                "harvested_id, id, publication", harvested_ids
            )
        ]

    def _rows(self, columns: str, harvested_ids: Sequence[str]) -> list[list[Any]]:
        sql = f"SELECT json_group_array(json_array({columns})) FROM documents WHERE {_AMONG}"
        rows = self.connection.execute(sql, [json.dumps(harvested_ids)]).fetchone()[0]
        return list(from_json(rows))

    def _read_listing(self, publication: int) -> Listing:
        sql = "SELECT listing FROM publications WHERE publication = ?"
        return _as_listing(self.connection.execute(sql, [publication]).fetchone()[0])


@lru_cache(maxsize=1024)  # So that two files give the same object, which is quick to compare.
def _as_listing(text: str) -> Listing:
    return _adapter().validate_json(text)


@cache
def _adapter() -> TypeAdapter[Listing]:
    return TypeAdapter(Listing)
