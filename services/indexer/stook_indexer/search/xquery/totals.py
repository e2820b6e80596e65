"""Totals a query's answers, and counts their distinct values."""

import sqlite3
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from stook_client.models.indexer.queries import Answer, QuerySummary, ValueCount
from stook_fields.words import key_of

_SHOWN = 50


class AnswerTotals:
    """Values are counted in a temporary file, since every one of them may differ."""

    def __init__(self) -> None:
        self._summary = QuerySummary()
        self._scratch = sqlite3.connect("")
        self._scratch.execute(
            "CREATE TABLE counts (value PRIMARY KEY, results, records) WITHOUT ROWID"
        )

    def add(self, answer: Answer) -> None:
        summary = self._summary
        summary.records += 1
        summary.matched += bool(answer.results)
        summary.results += len(answer.results)
        if answer.error is not None:
            summary.failed += 1
            if summary.failed <= _SHOWN:
                summary.failures.append(answer)
        self._scratch.executemany(
            "INSERT INTO counts VALUES (?, ?, 1) ON CONFLICT (value) "
            "DO UPDATE SET results = results + excluded.results, records = records + 1",
            Counter(map(key_of, answer.results)).items(),
        )

    def values(self) -> Iterator[ValueCount]:
        """The commonest first."""
        rows = self._scratch.execute("SELECT * FROM counts ORDER BY results DESC, value")
        return (ValueCount(*row) for row in rows)

    def summary(self) -> QuerySummary:
        [[distinct]] = self._scratch.execute("SELECT count(*) FROM counts")
        commonest = list(islice(self.values(), _SHOWN))
        return self._summary.model_copy(update={"distinct": distinct, "commonest": commonest})

    def close(self) -> None:
        self._scratch.close()
