"""Translates searches into SQLite queries. Users' text is only ever a bound value."""

import sqlite3
from collections.abc import Iterator
from typing import Any

from pydantic_core import from_json

from stook_fields.expressions import (
    EVERYTHING,
    All,
    Either,
    Expression,
    Has,
    Not,
    Pattern,
    Phrase,
    Value,
)
from stook_fields.hits import Hit
from stook_records.compression import unpack

FIELD_BITS = 24

_ALL = "SELECT number FROM documents"
_PAGE = 1000
_LAST_CHARACTER = "\U0010ffff"


class Matches:
    """The documents of one generation that an expression matches."""

    def __init__(self, connection: sqlite3.Connection, expression: Expression) -> None:
        self._connection = connection
        self._arguments: dict[str, str | int] = {}
        self._sets: list[str] = []
        # Conditions on a row's `number`: of `documents`, and of `facets`, which has leftovers.
        if expression == EVERYTHING:
            has_leftovers = connection.execute("SELECT 1 FROM removed").fetchone()
            self._is_match = "true"
            self._is_counted = "+number NOT IN removed" if has_leftovers else "true"
            return
        found = self._name(expression)
        connection.execute("CREATE TEMP TABLE matches (number INTEGER PRIMARY KEY)")
        self._select(
            f"WITH {', '.join(self._sets)} INSERT OR IGNORE INTO matches "
            f"SELECT number FROM {found} WHERE number NOT IN removed"
        )
        self._is_match = self._is_counted = "+number IN matches"

    def _bind(self, value: str | int) -> str:
        self._arguments[name := f"a{len(self._arguments)}"] = value
        return f":{name}"

    def _field(self, name: str) -> str:
        return f"(SELECT field FROM fields WHERE name = {self._bind(name)})"

    def _name(self, expression: Expression) -> str:
        """Define a set of documents' numbers, and give its name."""
        sql = self._set(expression)
        self._sets.append(f"s{len(self._sets)} (number) AS ({sql})")
        return f"s{len(self._sets) - 1}"

    def _set(self, expression: Expression) -> str:
        match expression:
            case Phrase(words, field):
                phrase = self._bind(f'"{" ".join(words)}"')
                return self._in_words(f"words WHERE words MATCH {phrase}", field)
            case Pattern(pattern, field):
                start = pattern.replace("?", "*").partition("*")[0]
                terms = f"{self._starts('term', start)} AND term GLOB {self._bind(pattern)}"
                each = "words MATCH char(34) || term || char(34)"
                return self._in_words(
                    f"vocabulary CROSS JOIN words WHERE {terms} AND {each}", field
                )
            case Value(field, key, is_start):
                value = self._starts("value", key) if is_start else f"value = {self._bind(key)}"
                return f"{self._set(Has(field))} AND {value}"
            case Has(field):
                return f"SELECT number FROM facets WHERE field = {self._field(field)}"
            case Not(part):
                return f"{_ALL} EXCEPT SELECT * FROM {self._name(part)}"
            case All(parts) | Either(parts):
                joint = " INTERSECT " if isinstance(expression, All) else " UNION "
                return joint.join(f"SELECT * FROM {self._name(each)}" for each in parts) or _ALL

    def _starts(self, column: str, start: str) -> str:
        return f"{column} BETWEEN {self._bind(start)} AND {self._bind(start + _LAST_CHARACTER)}"

    def _in_words(self, rows: str, field: str | None) -> str:
        within = f" AND words.rowid % {1 << FIELD_BITS} = {self._field(field)}" if field else ""
        return f"SELECT words.rowid >> {FIELD_BITS} FROM {rows}{within}"

    def _select(self, sql: str) -> sqlite3.Cursor:
        return self._connection.execute(sql, self._arguments)

    def count(self) -> int:
        sql = f"SELECT count(*) FROM {'documents' if self._is_match == 'true' else 'matches'}"
        return int(self._select(sql).fetchone()[0])

    def entries(self, start: str) -> Iterator[list[Any]]:
        """Each page is read as one JSON value, since a cursor releases the GIL at every row."""
        page = (
            "SELECT json_group_array(json_array(id, harvested_id, rest || '', digest, size)) FROM ("
            "SELECT *, json_set(publication, '$.id', '') AS rest FROM documents "
            f"WHERE {self._is_match} AND (id, harvested_id) > (?, ?) "
            f"ORDER BY id, harvested_id LIMIT {_PAGE})"
        )
        after = [start, ""]
        while rows := sorted(from_json(self._connection.execute(page, after).fetchone()[0])):
            yield from rows
            after = rows[-1][:2]

    def hits(self, source: str, after: tuple[str, str] | None, limit: int) -> list[Hit]:
        last_source, last_id = after or ("", "")
        if source < last_source or limit <= 0:
            return []
        rows = self._select(
            "SELECT id, harvested_id, fields FROM documents JOIN bodies USING (number) "
            f"WHERE {self._is_match} AND id > {self._bind(last_id * (source == last_source))} "
            f"ORDER BY id LIMIT {self._bind(limit)}"
        )
        return [Hit(source, row[0], row[1], from_json(unpack(row[2]))) for row in rows]

    def _facets(self, field: str) -> str:
        return f"FROM facets WHERE field = {self._field(field)} AND {self._is_counted}"

    def values(self, field: str) -> sqlite3.Cursor:
        """Select a field's values in order, each with two counts.

        They are the documents that have the value, and those in which it is the field's first
        value.
        """
        return self._select(
            f"SELECT value, count(*), sum(is_first) {self._facets(field)} GROUP BY 1 ORDER BY 1"
        )

    def distinct(self, field: str) -> int:
        sql = f"SELECT count(*) FROM (SELECT DISTINCT value {self._facets(field)})"
        return int(self._select(sql).fetchone()[0])
