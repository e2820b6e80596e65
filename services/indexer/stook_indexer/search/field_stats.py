"""Computes each field's statistics, and lists its values and their likely variants."""

import hashlib
import heapq
import json
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from datetime import timedelta
from itertools import groupby, islice

from pydantic import TypeAdapter
from sqlalchemy import delete, select

from stook_client.models.indexer.field_stats import (
    Analysis,
    FieldFigures,
    FieldRequest,
    ValuesRequest,
    Variants,
)
from stook_client.models.paging import Page
from stook_client.models.values import Number
from stook_fields.hits import FacetValue
from stook_fields.words import fold, words
from stook_index import Index
from stook_index.values import LABELS
from stook_indexer.search.scopes import Extent
from stook_indexer.tables import distinct_values
from stook_records.errors import NotFoundError
from stook_records.wording import did_you_mean
from stook_runtime.database import Database, upsert
from stook_runtime.http.paging import read_cursor, write_cursor

_KEPT = timedelta(days=30)
_MOST_SPELLINGS = 50


class FieldStats:
    def __init__(self, database: Database, index: Index) -> None:
        self._database = database
        self._index = index

    def figures(self, extent: Extent) -> Analysis:
        distinct, values = self._distinct(extent), extent.coverage.values
        fields = [
            FieldFigures(
                name,
                records,
                extent.records - records,
                values[name],
                distinct[name],
                round(100 * distinct[name] / values[name], 1),
            )
            for name, records in sorted(extent.coverage.records.items())
        ]
        return Analysis(extent.records, fields)

    def values(self, extent: Extent, request: ValuesRequest) -> Page[FacetValue]:
        def rank(each: FacetValue) -> tuple[int, str]:
            return -each.records * (request.order == "count"), each.value

        wanted, cursor = fold(request.contains), request.cursor
        after = read_cursor(cursor, TypeAdapter(tuple[int, str])) if cursor else None
        rest = (
            each
            for each in self._values(extent, request.field)
            if (not after or rank(each) > after) and (not wanted or wanted in fold(each.value))
        )
        first = heapq.nsmallest(request.limit + 1, rest, rank)
        shown = first[: request.limit]
        return Page(items=shown, next=write_cursor(rank(shown[-1])) if first != shown else None)

    def variants(self, extent: Extent, request: FieldRequest) -> Page[Variants]:
        """List groups of variants, starting with those that the most records have."""
        start = read_cursor(request.cursor, TypeAdapter(Number)) if request.cursor else 0
        rows = (
            ("".join(words(e.value)), e.value, e.records)
            for e in self._values(extent, request.field)
        )
        with closing(sqlite3.connect("")) as scratch:
            scratch.execute("CREATE TABLE spellings (likeness, value, records)")
            scratch.executemany("INSERT INTO spellings VALUES (?, ?, ?)", rows)
            groups = scratch.execute(
                "SELECT json_group_array(json_array(-records, value)) FROM spellings "
                "WHERE likeness != '' GROUP BY likeness HAVING count(*) > 1 "
                "ORDER BY sum(records) DESC, likeness LIMIT ? OFFSET ?",
                (request.limit + 1, start),
            ).fetchall()
        items = [
            Variants([FacetValue(v, -n) for n, v in sorted(json.loads(each))[:_MOST_SPELLINGS]])
            for (each,) in islice(groups, request.limit)
        ]
        more = write_cursor(start + request.limit) if groups[request.limit :] else None
        return Page(items=items, next=more)

    def _values(self, extent: Extent, field: str) -> Iterator[FacetValue]:
        if field not in (known := [*extent.coverage.records, *LABELS]):
            raise NotFoundError(
                f'No record here has a field "{field}".{did_you_mean(field, known)}'
            )
        streams = [self._index.values(each, field) for each in extent.generations]
        if len(streams) == 1:
            return streams[0]
        alike = groupby(heapq.merge(*streams, key=lambda each: each.value), lambda each: each.value)
        return (FacetValue(value, sum(each.records for each in group)) for value, group in alike)

    def _count(self, extent: Extent, field: str) -> int:
        if len(extent.generations) == 1:
            return self._index.distinct(extent.generations[0], field)
        return sum(1 for _ in self._values(extent, field))

    def _distinct(self, extent: Extent) -> dict[str, int]:
        """Count each field's distinct values.

        Generations never change, so the counts are stored.
        """
        key = hashlib.sha256(" ".join(each.run for each in extent.generations).encode()).hexdigest()
        with self._database.read() as connection:
            query = select(distinct_values.c.counts).filter_by(generations=key)
            counts: dict[str, int] | None = connection.scalar(query)
        if counts is None:
            names, now = extent.coverage.records, self._database.now()
            counts = {name: self._count(extent, name) for name in names}
            with self._database.write() as connection:
                connection.execute(
                    delete(distinct_values).where(distinct_values.c.made < now - _KEPT)
                )
                upsert(
                    connection,
                    distinct_values,
                    [{"generations": key, "counts": counts, "made": now}],
                )
        return counts
