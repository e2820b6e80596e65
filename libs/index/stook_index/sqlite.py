"""The embedded index: a SQLite file per generation, and a small text file per alias."""

import heapq
import json
import os
import sqlite3
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

import zstandard
from pydantic_core import from_json, to_json

from stook_index import Index
from stook_index.values import (
    FACET_LENGTH,
    PUBLICATION,
    Document,
    Entry,
    Environment,
    Facet,
    FacetValue,
    Generation,
    Hit,
    Query,
    Results,
)
from stook_records.errors import NotFoundError, OutageError

# Numbers are never reused, so words and facets left by a removed document can match nothing.
_SCHEMA = """
BEGIN IMMEDIATE;
PRAGMA user_version = 1;
CREATE TABLE IF NOT EXISTS documents (
    number INTEGER PRIMARY KEY AUTOINCREMENT,
    harvested_id TEXT NOT NULL UNIQUE,
    id TEXT NOT NULL,
    publication TEXT NOT NULL,
    digest TEXT NOT NULL,
    size INTEGER NOT NULL
);
CREATE INDEX IF NOT EXISTS documents_by_id ON documents (id, harvested_id);
CREATE TABLE IF NOT EXISTS bodies (
    number INTEGER PRIMARY KEY, xml BLOB NOT NULL, fields BLOB NOT NULL
);
CREATE TABLE IF NOT EXISTS facets (
    field TEXT, value TEXT, number INTEGER, PRIMARY KEY (field, value, number)
) WITHOUT ROWID;
CREATE VIRTUAL TABLE IF NOT EXISTS words USING fts5 (
    text, content = '', columnsize = 0, tokenize = 'ascii'
);
COMMIT;
"""
_AMONG = "harvested_id IN (SELECT value FROM json_each(?))"


class SqliteIndex(Index):
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        folder.mkdir(parents=True, exist_ok=True)

    def _path(self, generation: Generation) -> Path:
        return self._folder / f"{generation.name}.sqlite"

    @contextmanager
    def _open(self, generation: Generation, mode: str = "rw") -> Iterator[sqlite3.Connection]:
        path = self._path(generation)
        uri = f"{path.resolve().as_uri()}?mode={mode}"
        try:
            with closing(sqlite3.connect(uri, uri=True, timeout=60)) as connection, connection:
                yield connection
        except sqlite3.OperationalError as error:
            if not path.exists() and mode == "rw":
                raise NotFoundError(f"The index has no generation {generation.name}.") from error
            raise OutageError(f"The index cannot be used: {path.name}: {error}") from error

    def generations(self) -> set[Generation]:
        return {Generation.named(file.stem) for file in self._folder.glob("*.sqlite")}

    def drop(self, generation: Generation) -> None:
        self._path(generation).unlink(missing_ok=True)

    def create(self, generation: Generation) -> None:
        with self._open(generation, "rwc") as connection:
            connection.executescript(_SCHEMA)

    def add(self, generation: Generation, documents: Sequence[Document]) -> None:
        with self._open(generation) as connection:
            connection.executemany(
                "INSERT OR REPLACE INTO documents VALUES (NULL, ?, ?, ?, ?, ?)",
                [_entry_row(document.entry) for document in documents],
            )
            (last,) = connection.execute("SELECT max(number) FROM documents").fetchone()
            numbered = list(enumerate(documents, start=(last or 0) - len(documents) + 1))
            pack = zstandard.ZstdCompressor(level=1).compress
            connection.executemany(
                "INSERT INTO bodies VALUES (?, ?, ?)",
                [(n, pack(d.xml.encode()), pack(to_json(d.fields))) for n, d in numbered],
            )
            # Sent as JSON, so that SQLite loops over the many small rows and not Python.
            connection.execute(
                "INSERT INTO words (rowid, text) SELECT key, value FROM json_each(?)",
                [to_json({n: d.words for n, d in numbered}).decode()],
            )
            connection.execute(
                "INSERT INTO facets SELECT field.key, term.value, document.key "
                "FROM json_each(?) document, json_each(document.value) field, "
                "json_each(field.value) term",
                [to_json({n: d.facets for n, d in numbered}).decode()],
            )

    def remove(self, generation: Generation, harvested_ids: Sequence[str]) -> None:
        with self._open(generation) as connection:
            connection.execute(f"DELETE FROM documents WHERE {_AMONG}", [json.dumps(harvested_ids)])

    def commit(self, generation: Generation) -> int:
        with self._open(generation) as connection:
            return int(connection.execute("SELECT count(*) FROM documents").fetchone()[0])

    def entries(self, generation: Generation) -> Iterator[Entry]:
        with self._open(generation) as connection:
            for harvested_id, publication, digest, size in connection.execute(
                "SELECT harvested_id, publication, digest, size FROM documents "
                "ORDER BY id, harvested_id"
            ):
                yield Entry(harvested_id, PUBLICATION.validate_json(publication), digest, size)

    def fetch(self, generation: Generation, harvested_ids: Sequence[str]) -> dict[str, str]:
        unpack = zstandard.ZstdDecompressor().decompress
        with self._open(generation) as connection:
            rows = connection.execute(
                "SELECT harvested_id, xml FROM documents JOIN bodies USING (number) "
                f"WHERE {_AMONG}",
                [json.dumps(harvested_ids)],
            )
            return {harvested_id: unpack(xml).decode() for harvested_id, xml in rows}

    def point(self, environment: Environment, generations: Sequence[Generation]) -> None:
        draft = self._folder / f"{environment}.draft"
        try:
            with draft.open("w", encoding="utf-8") as file:
                file.writelines(f"{generation.name}\n" for generation in generations)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(draft.with_suffix(".alias"))
        except OSError as error:
            raise OutageError(f"The index cannot be written: {error}") from error

    def resolve(self, environment: Environment) -> list[Generation] | None:
        alias = self._folder / f"{environment}.alias"
        if not alias.exists():
            return None
        return sorted(map(Generation.named, alias.read_text(encoding="utf-8").split()))

    def search(self, environment: Environment, query: Query) -> Results:
        total = 0
        hits: list[Hit] = []
        counts: dict[str, Counter[str]] = {field: Counter() for field in query.facets}
        present: Counter[str] = Counter()
        for generation in self.resolve(environment) or ():
            with self._open(generation) as connection:
                matches = _Matches(connection, query)
                total += matches.count()
                hits += matches.hits(generation.source, query.after, query.limit - len(hits))
                for field, values in counts.items():
                    values.update(matches.values(field))
                    present[field] += matches.having(field)
        facets = [
            Facet(field, _commonest(values, query.facet_limit), total - present[field])
            for field, values in counts.items()
        ]
        return Results(total, hits, facets)


class _Matches:
    """The documents of one generation that a query matches."""

    def __init__(self, connection: sqlite3.Connection, query: Query) -> None:
        self._connection = connection
        self._arguments: list[str] = []
        sets = ["SELECT number FROM documents"]
        if query.words:
            sets.append("SELECT rowid FROM words WHERE words MATCH ?")
            self._arguments.append(" ".join(f'"{word}"' for word in query.words))
        for field, value in query.values:
            sets.append("SELECT number FROM facets WHERE field = ? AND value = ?")
            self._arguments += field, value[:FACET_LENGTH]
        self._numbers = " INTERSECT ".join(sets)

    def _select(self, sql: str, *arguments: str | int) -> sqlite3.Cursor:
        return self._connection.execute(
            f"WITH matches (number) AS ({self._numbers}) {sql}", [*self._arguments, *arguments]
        )

    def count(self) -> int:
        return int(self._select("SELECT count(*) FROM matches").fetchone()[0])

    def hits(self, source: str, after: tuple[str, str] | None, limit: int) -> list[Hit]:
        last_source, last_id = after or ("", "")
        if source < last_source or limit <= 0:
            return []
        rows = self._select(
            "SELECT id, harvested_id, fields FROM documents JOIN bodies USING (number) "
            "WHERE +number IN matches AND id > ? ORDER BY id LIMIT ?",
            last_id if source == last_source else "",
            limit,
        )
        return [
            Hit(source, row[0], row[1], from_json(zstandard.decompress(row[2]))) for row in rows
        ]

    def values(self, field: str) -> dict[str, int]:
        sql = "SELECT value, count(*) FROM facets WHERE field = ? AND +number IN matches GROUP BY 1"
        return dict(self._select(sql, field))

    def having(self, field: str) -> int:
        sql = "SELECT count(DISTINCT number) FROM facets WHERE field = ? AND +number IN matches"
        return int(self._select(sql, field).fetchone()[0])


def _entry_row(entry: Entry) -> tuple[str, str, str, str, int]:
    publication = PUBLICATION.dump_json(entry.publication).decode()
    return entry.harvested_id, entry.publication.id, publication, entry.digest, entry.size


def _commonest(values: Counter[str], limit: int) -> list[FacetValue]:
    top = heapq.nsmallest(limit, values.items(), key=lambda item: (-item[1], item[0]))
    return [FacetValue(value, records) for value, records in top]
