"""Answers searches from a generation's segments. Users' text is only ever a bound value.

FTS5 says which values have a query's words, and the columns say which documents have those values.
"""

import json
from array import array
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from functools import cached_property
from itertools import chain, compress

from pydantic_core import from_json, to_json

from stook_fields.expressions import All, Either, Expression, Has, Not, Pattern, Phrase, Value
from stook_fields.hits import FacetValue, Hit
from stook_index.sqlite.generation_file import POSITION_BITS, VALUE_BITS, GenerationFile
from stook_index.sqlite.segments import read_keys, read_positions

_LAST_CHARACTER = "\U0010ffff"
_MOST_IN_MEMORY = 150_000  # A key has at most 256 characters.


class Matches:
    """The documents of one generation that an expression matches."""

    def __init__(self, file: GenerationFile, expression: Expression) -> None:
        self._file = file
        self._execute = file.connection.execute
        self._expression = expression
        self._values_with: dict[Phrase | Pattern, dict[int, str]] = {}

    @cached_property
    def _sizes(self) -> dict[int, int]:
        return dict(self._execute("SELECT segment, size FROM segments"))

    @cached_property
    def _positions(self) -> dict[int, Collection[int]]:
        """The matches in each segment that has any."""
        removed = defaultdict(list)
        for (number,) in self._execute("SELECT number FROM removed"):
            segment, position = divmod(number, 1 << POSITION_BITS)
            removed[segment].append(position)
        found: dict[int, Collection[int]] = {}
        for segment, size in self._sizes.items():
            if own := self._evaluate(self._expression, segment).difference(removed[segment]):
                found[segment] = range(size) if len(own) == size else array("H", own)
        return found

    def count(self) -> int:
        return sum(map(len, self._positions.values()))

    def condition(self) -> str:
        """Gives a condition in SQL on the table `documents`. Call it once."""
        if self._expression == All():
            return "true"
        self._execute("CREATE TEMP TABLE matches (number INTEGER PRIMARY KEY)")
        for segment, positions in self._positions.items():
            self._execute(
                "INSERT INTO matches SELECT ? + value FROM json_each(?)",
                [segment << POSITION_BITS, json.dumps(sorted(positions))],
            )
        # With many matches, it is quicker to walk the index of ids than to sort the matches.
        is_dense = self.count() * 50 > sum(self._sizes.values())
        return "+number IN matches" if is_dense else "number IN matches"

    def hits(self, source: str, after: tuple[str, str] | None, limit: int) -> list[Hit]:
        last_source, last_id = after or ("", "")
        if source < last_source or limit <= 0:
            return []
        rows = self._execute(
            f"SELECT id, harvested_id FROM documents WHERE {self.condition()} AND id > ? "
            "ORDER BY id LIMIT ?",
            [last_id if source == last_source else "", limit],
        ).fetchall()
        fields = self._file.parts([key for _, key in rows], "fields")
        return [Hit(source, published, key, from_json(fields[key])) for published, key in rows]

    def count_values(self, field: str, counts: Counter[str]) -> int:
        """Adds to each value's count of matches, and says how many matches have the field."""
        having = 0
        for values in self._columns(field):
            having += len(set(chain.from_iterable(values.values())))
            counts.update(dict(zip(values, map(len, values.values()), strict=True)))
        return having

    def values(self, field: str) -> Iterator[FacetValue]:
        """Each segment's counts go to a table, since all of them may not fit in memory."""
        self._execute("CREATE TEMP TABLE counts (value TEXT, records INTEGER)")
        for values in self._columns(field):
            counts = to_json(dict(zip(values, map(len, values.values()), strict=True))).decode()
            self._execute("INSERT INTO counts SELECT key, value FROM json_each(?)", [counts])
        sql = "SELECT value, sum(records) FROM counts GROUP BY 1 ORDER BY 1"
        return (FacetValue(*row) for row in self._execute(sql))

    def distinct(self, field: str) -> int:
        """Values go to a table only if there are too many to keep in memory."""
        self._execute("CREATE TEMP TABLE seen (value TEXT)")
        spill = "INSERT INTO seen SELECT value FROM json_each(?)"
        seen, has_spilled = set[str](), False
        for keys in self._keys(field):
            seen.update(keys)
            if len(seen) > _MOST_IN_MEMORY:
                self._execute(spill, [to_json(seen).decode()])
                seen, has_spilled = set(), True
        if not has_spilled:
            return len(seen)
        self._execute(spill, [to_json(seen).decode()])
        sql = "SELECT count(*) FROM (SELECT 1 FROM seen GROUP BY value)"
        return int(self._execute(sql).fetchone()[0])

    def _keys(self, field: str) -> Iterator[list[str]]:
        """Yields, for each segment, the field's values that any match has."""
        sql = "SELECT keys FROM columns WHERE segment = ? AND field = ?"
        for segment, matches in self._positions.items():
            if isinstance(matches, range):  # Then the positions need not be read.
                yield from (read_keys(keys) for (keys,) in self._execute(sql, [segment, field]))
            else:
                is_unmatched = set(matches).isdisjoint
                for keys, positions in self._column(segment, field):
                    yield [
                        k for k, own in zip(keys, positions, strict=True) if not is_unmatched(own)
                    ]

    def _columns(self, field: str) -> Iterator[dict[str, Collection[int]]]:
        """Yields, for each segment, the matches that have each of a field's values."""
        for segment, matches in self._positions.items():
            for column in self._column(segment, field):
                pairs = zip(*column, strict=True)
                if isinstance(matches, range):
                    yield dict(pairs)
                else:
                    among = set(matches).intersection
                    yield {key: own for key, positions in pairs if (own := among(positions))}

    def _column(self, segment: int, field: str) -> list[tuple[list[str], list[list[int]]]]:
        """Gives a column's keys and positions, if the segment has it."""
        sql = "SELECT keys, positions FROM columns WHERE segment = ? AND field = ?"
        rows = self._execute(sql, [segment, field])
        return [(read_keys(keys), read_positions(positions)) for keys, positions in rows]

    def _evaluate(self, expression: Expression, segment: int) -> set[int]:
        match expression:
            case Phrase() | Pattern():
                return self._with_words(segment, expression)
            case Value(field, key, is_start):
                return self._with_key(segment, field, key, is_start)
            case Has(field):
                return self._with_key(segment, field, "", is_start=True)
            case Not(part):
                return set(range(self._sizes[segment])) - self._evaluate(part, segment)
            case Either(parts):
                return set().union(*(self._evaluate(each, segment) for each in parts))
            case All(parts):
                found = set(range(self._sizes[segment]))
                for each in parts:
                    found = found and found & self._evaluate(each, segment)
                return found

    def _with_words(self, segment: int, wanted: Phrase | Pattern) -> set[int]:
        if wanted not in self._values_with:
            self._values_with[wanted] = self._search_words(wanted)
        found: set[int] = set()
        if values := sorted(from_json(self._values_with[wanted].get(segment, "[]"))):
            for first, last, packed in self._execute(
                "SELECT first, last, positions FROM columns "
                "WHERE segment = ? AND field = ifnull(?, field) AND last >= ? AND first <= ?",
                [segment, wanted.field, values[0], values[-1]],
            ):
                if own := values[bisect_left(values, first) : bisect_right(values, last)]:
                    positions = read_positions(packed)
                    found.update(*(positions[each - first] for each in own))
        return found

    def _search_words(self, wanted: Phrase | Pattern) -> dict[int, str]:
        """Gives, for each segment, a JSON list of the values in any field that match."""
        if isinstance(wanted, Phrase):
            rows, arguments = "words WHERE words MATCH ?", [f'"{" ".join(wanted.words)}"']
        else:
            start = wanted.pattern.replace("?", "*").partition("*")[0]
            rows = (
                "vocabulary CROSS JOIN words WHERE term BETWEEN ? AND ? AND term GLOB ? "
                "AND words MATCH char(34) || term || char(34)"
            )
            arguments = [start, start + _LAST_CHARACTER, wanted.pattern]
        segment, value = f"words.rowid >> {VALUE_BITS}", f"words.rowid % {1 << VALUE_BITS}"
        sql = f"SELECT {segment}, json_group_array({value}) FROM {rows} GROUP BY 1"
        return dict(self._execute(sql, arguments))

    def _with_key(self, segment: int, field: str, key: str, is_start: bool) -> set[int]:
        found: set[int] = set()
        for keys, positions in self._column(segment, field):
            chosen = [each.startswith(key) if is_start else each == key for each in keys]
            found.update(*compress(positions, chosen))
        return found
