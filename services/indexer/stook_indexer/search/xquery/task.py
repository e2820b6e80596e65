"""A query as a background task, whose output lists the results or counts them."""

from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import asdict
from typing import Annotated

from pydantic import ConfigDict, Field

from stook_index import Index
from stook_index.values import Query
from stook_indexer.search.scopes import Scopes
from stook_indexer.search.search import Selection
from stook_indexer.search.xquery.evaluate import Answer, ask
from stook_indexer.search.xquery.totals import AnswerTotals, QuerySummary
from stook_records.errors import InvalidError
from stook_rules.saxon.xquery import check_query
from stook_runtime.files.spreadsheets import SheetFormat, write_sheet
from stook_runtime.http.parameters import Text
from stook_runtime.process.workers import WorkerLostError, Workers
from stook_runtime.tasks.queue import Job


class QueryRequest(Selection):
    model_config = ConfigDict(extra="forbid")

    expression: Annotated[Text, Field(min_length=1, max_length=100_000)] = Field(
        description="XPath or XQuery 3.1, from a record's root element"
    )
    count: bool = Field(False, description="A row for each distinct value, not for each result")
    format: SheetFormat = "csv"


class Queries:
    def __init__(self, workers: Workers, index: Index, scopes: Scopes) -> None:
        self._workers = workers
        self._index = index
        self._scopes = scopes

    def check(self, request: QueryRequest) -> None:
        """Raise for any mistake that can be seen before a record is read."""
        _ = self._scopes.extent(request), request.matching
        self._compile(request)

    def carry_out(self, request: QueryRequest, job: Job) -> QuerySummary:
        generations, matching = self._scopes.extent(request).generations, request.matching
        total = self._index.search(generations, Query(matching, limit=0)).total
        asked = ask(self._workers, self._index, self._compile(request), generations, matching)
        answers, output = job.track(asked, total), job.output(f"query.{request.format}")
        with closing(AnswerTotals()) as tally:
            if request.count:
                for answer in answers:
                    tally.add(answer)
                columns = ["value", "results", "records"]
                write_sheet(output, request.format, columns, map(asdict, tally.values()))
            else:
                columns = ["source", "id", "result", "error"]
                write_sheet(output, request.format, columns, _rows(answers, tally))
            return tally.summary()

    def _compile(self, request: QueryRequest) -> str:
        try:
            return self._workers.call(check_query, request.expression)
        except WorkerLostError as error:
            raise InvalidError(f"The query cannot be compiled. {error}") from error


def _rows(answers: Iterable[Answer], tally: AnswerTotals) -> Iterator[dict[str, str | None]]:
    for answer in answers:
        tally.add(answer)
        row = {"source": answer.source, "id": answer.id, "result": None, "error": answer.error}
        if answer.error is not None:
            yield row
        yield from (row | {"result": each} for each in answer.results)
