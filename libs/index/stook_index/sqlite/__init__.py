"""Implements the embedded index: a SQLite file per generation, and a small text file per alias."""

import heapq
import json
import os
import shutil
import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from functools import lru_cache
from itertools import chain
from operator import itemgetter
from pathlib import Path
from typing import Any

from pydantic_core import from_json

from stook_fields.expressions import EVERYTHING, Expression
from stook_fields.hits import Facet, FacetValue, Hit
from stook_index import Index
from stook_index.sqlite.queries import FIELD_BITS, Matches
from stook_index.values import (
    LABELS,
    PUBLICATION,
    Document,
    Entry,
    Generation,
    Query,
    Results,
    Stored,
    in_format,
)
from stook_records import Publication
from stook_records.compression import pack, unpack
from stook_records.errors import NotFoundError, OutageError
from stook_records.feeds import Environment

# A removed document leaves its words and facets behind, under a number that is never reused.
# `words` has a row for each field of each document, whose rowid is made of both their numbers.
# Facets are `pending` until the commit, since adding them unsorted would rewrite most of the file.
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
    number INTEGER PRIMARY KEY, xml BLOB NOT NULL, fields BLOB NOT NULL, extras BLOB
);
CREATE TABLE IF NOT EXISTS removed (number INTEGER PRIMARY KEY);
CREATE TRIGGER IF NOT EXISTS removal AFTER DELETE ON documents BEGIN
    INSERT INTO removed VALUES (old.number);
    DELETE FROM bodies WHERE number = old.number;
END;
CREATE TABLE IF NOT EXISTS fields (field INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE);
CREATE TABLE IF NOT EXISTS facets (
    field INTEGER, value TEXT, number INTEGER, is_first INTEGER,
    PRIMARY KEY (field, value, number)
) WITHOUT ROWID;
CREATE TABLE IF NOT EXISTS pending (facets BLOB NOT NULL);
CREATE VIRTUAL TABLE IF NOT EXISTS words USING fts5 (
    text, content = '', columnsize = 0, tokenize = 'ascii'
);
CREATE VIRTUAL TABLE IF NOT EXISTS vocabulary USING fts5vocab (words, row);
COMMIT;
"""
_IS_MOSTLY_LIVE = "SELECT (SELECT count(*) FROM removed) * 5 <= count(*) FROM documents"
_ROWS_AT_ONCE = 500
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
            with (
                closing(
                    sqlite3.connect(uri, uri=True, timeout=60, check_same_thread=False)
                ) as connection,
                connection,
            ):
                yield connection
        except sqlite3.OperationalError as error:
            if not path.exists() and mode == "rw":
                raise NotFoundError(f"The index has no generation {generation.name}.") from error
            raise OutageError(f"The index cannot be used: {path.name}: {error}") from error

    def generations(self) -> set[Generation]:
        return {Generation.named(file.stem) for file in self._folder.glob("*.sqlite")}

    def drop(self, generation: Generation) -> None:
        path = self._path(generation)
        for each in (path, path.with_suffix(".sqlite-journal"), path.with_suffix(".draft")):
            each.unlink(missing_ok=True)

    def create(self, generation: Generation) -> None:
        with self._open(generation, "rwc") as connection:
            connection.executescript(_SCHEMA)

    def copy(self, old: Generation, new: Generation) -> bool:
        """Copy the file, unless the leftovers of removed documents have piled up in it."""
        with self._open(old) as connection:
            if not connection.execute(_IS_MOSTLY_LIVE).fetchone()[0]:
                return False
        self.drop(new)
        with _replacing(self._path(new)) as draft:
            shutil.copyfile(self._path(old), draft)
        return True

    def add(self, generation: Generation, documents: Sequence[Document]) -> None:
        with self._open(generation) as connection:
            connection.execute("PRAGMA cache_size = -16000")  # A batch's pages, written only once.
            connection.execute("PRAGMA recursive_triggers = ON")  # So that replacing is removing.
            entries = [_entry_row(document.entry) for document in documents]
            _insert(connection, "OR REPLACE INTO documents", entries)
            (last,) = connection.execute("SELECT max(number) FROM documents").fetchone()
            numbered = list(enumerate(documents, start=(last or 0) - len(documents) + 1))
            bodies = [(number, each.xml, each.fields, each.extras) for number, each in numbered]
            _insert(connection, "INTO bodies", bodies)
            _add_terms(connection, numbered)

    def remove(self, generation: Generation, harvested_ids: Sequence[str]) -> None:
        with self._open(generation) as connection:
            connection.execute(f"DELETE FROM documents WHERE {_AMONG}", [json.dumps(harvested_ids)])

    def commit(self, generation: Generation) -> int:
        with self._open(generation) as connection:
            connection.create_function("unpack", 1, lambda e: unpack(e).decode())
            connection.execute(
                "INSERT INTO facets SELECT field, term.value, document.key, term.key = 0 "
                f"FROM pending CROSS JOIN {_each_field('unpack(pending.facets)')} "
                "CROSS JOIN json_each(member.value) term ORDER BY 1, 2"
            )
            connection.execute("DELETE FROM pending")
            return int(connection.execute("SELECT count(*) FROM documents").fetchone()[0])

    def entries(
        self, generation: Generation, matching: Expression = EVERYTHING, start: str = ""
    ) -> Iterator[Entry]:
        with self._open(generation) as connection:
            rows = Matches(connection, matching).entries(start)
            for published_id, harvested_id, rest, digest, size in rows:
                yield Entry(
                    harvested_id, Publication(published_id, *_all_but_id(rest)), digest, size
                )

    def fetch(
        self, generation: Generation, harvested_ids: Sequence[str], extra: str | None = None
    ) -> dict[str, str]:
        with self._open(generation) as connection:
            rows = connection.execute(
                f"SELECT harvested_id, {'extras' if extra else 'xml'} "
                f"FROM documents JOIN bodies USING (number) WHERE {_AMONG}",
                [json.dumps(harvested_ids)],
            )
            found = {harvested_id: unpack(body).decode() for harvested_id, body in rows}
        return in_format(found, extra)

    def load(self, generation: Generation, harvested_ids: Sequence[str]) -> list[Stored]:
        with self._open(generation) as connection:
            rows = connection.execute(
                "SELECT harvested_id, publication, xml, extras, fields "
                f"FROM documents JOIN bodies USING (number) WHERE {_AMONG}",
                [json.dumps(harvested_ids)],
            )
            return [
                Stored(
                    harvested_id,
                    PUBLICATION.validate_json(publication),
                    unpack(xml).decode(),
                    from_json(unpack(extras)),
                    from_json(unpack(fields)),
                )
                for harvested_id, publication, xml, extras, fields in rows
            ]

    def values(self, generation: Generation, field: str) -> Iterator[FacetValue]:
        with self._open(generation) as connection:
            for value, records, _ in Matches(connection, EVERYTHING).values(field):
                yield FacetValue(value, records)

    def distinct(self, generation: Generation, field: str) -> int:
        with self._open(generation) as connection:
            return Matches(connection, EVERYTHING).distinct(field)

    def point(self, environment: Environment, generations: Sequence[Generation]) -> None:
        with _replacing(self._folder / f"{environment}.alias") as draft:
            draft.write_text("".join(f"{each.name}\n" for each in generations), encoding="utf-8")

    def resolve(self, environment: Environment) -> list[Generation] | None:
        alias = self._folder / f"{environment}.alias"
        if not alias.exists():
            return None
        return list(map(Generation.named, alias.read_text(encoding="utf-8").split()))

    def search(self, generations: Sequence[Generation], query: Query) -> Results:
        total = 0
        hits: list[Hit] = []
        counts: dict[str, dict[str, int]] = {field: {} for field in query.facets}
        present: Counter[str] = Counter()
        for generation in sorted(generations):
            with self._open(generation) as connection:
                matches = Matches(connection, query.matching)
                total += matches.count()
                hits += matches.hits(generation.source, query.after, query.limit - len(hits))
                for field, values in counts.items():
                    rows = matches.values(field).fetchall()
                    for value, records, _ in rows:
                        values[value] = values.get(value, 0) + records
                    present[field] += sum(map(itemgetter(2), rows))
        facets = [
            Facet(field, _commonest(values, query.facet_limit), total - present[field])
            for field, values in counts.items()
        ]
        return Results(total, hits, facets)


@contextmanager
def _replacing(path: Path) -> Iterator[Path]:
    """Yield a temporary path to write, which then replaces `path` atomically."""
    draft = path.with_suffix(".draft")
    try:
        yield draft
        with draft.open("r+b") as file:
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        raise OutageError(f"The index cannot be written: {error}") from error


def _insert(
    connection: sqlite3.Connection, target: str, rows: Sequence[tuple[object, ...]]
) -> None:
    """Insert many rows with each statement, since `executemany` releases the GIL at every row."""
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        some = rows[start : start + _ROWS_AT_ONCE]
        values = ", ".join([f"({', '.join('?' * len(some[0]))})"] * len(some))
        connection.execute(f"INSERT {target} VALUES {values}", list(chain.from_iterable(some)))


def _add_terms(connection: sqlite3.Connection, numbered: Sequence[tuple[int, Document]]) -> None:
    names = {*LABELS}.union(*(document.shape for _, document in numbered))
    connection.execute(
        "INSERT OR IGNORE INTO fields (name) SELECT value FROM json_each(?)",
        [json.dumps(sorted(names))],
    )
    connection.execute(
        f"INSERT INTO words (rowid, text) SELECT document.key << {FIELD_BITS} | field, "
        f"member.value FROM {_each_field('?')} ORDER BY 1",  # FTS5 is slow unless rowids rise.
        [_by_number((number, document.words) for number, document in numbered).decode()],
    )
    facets = _by_number((number, document.facets) for number, document in numbered)
    connection.execute("INSERT INTO pending VALUES (?)", [pack(facets)])


def _by_number(members: Iterable[tuple[int, bytes]]) -> bytes:
    """Terms go as JSON, so that SQLite loops over the many small rows and not Python."""
    return b"{%s}" % b",".join(b'"%d":%s' % each for each in members)


def _each_field(by_number: str) -> str:
    return (
        f"json_each({by_number}) document CROSS JOIN json_each(document.value) member "
        "CROSS JOIN fields ON fields.name = member.key"
    )


@lru_cache(maxsize=1024)
def _all_but_id(publication: str) -> tuple[Any, ...]:
    """A publication's fields after its id. Cached, since records share them and parsing is slow."""
    return tuple(vars(PUBLICATION.validate_json(publication)).values())[1:]


def _entry_row(entry: Entry) -> tuple[None, str, str, str, str, int]:
    publication = PUBLICATION.dump_json(entry.publication).decode()
    return None, entry.harvested_id, entry.publication.id, publication, entry.digest, entry.size


def _commonest(values: dict[str, int], limit: int) -> list[FacetValue]:
    least = min(heapq.nlargest(limit, values.values()), default=0)
    ranked = ((-records, value) for value, records in values.items() if records >= least)
    return [FacetValue(value, -records) for records, value in heapq.nsmallest(limit, ranked)]
