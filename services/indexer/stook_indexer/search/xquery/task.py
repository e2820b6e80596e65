"""Runs a query as a background task, whose output lists the results or counts them."""

from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import asdict, fields

from stook_client.models.indexer.queries import Answer, QueryRequest, QueryRow, QuerySummary
from stook_index import Index
from stook_index.values import Query
from stook_indexer.search.scopes import Scopes
from stook_indexer.search.search import expression_of
from stook_indexer.search.xquery.evaluate import ask
from stook_indexer.search.xquery.totals import AnswerTotals
from stook_records.errors import InvalidError
from stook_rules.saxon.xquery import check_query
from stook_runtime.files.spreadsheets import write_sheet
from stook_runtime.process.workers import WorkerLostError, Workers
from stook_runtime.tasks.queue import Job


class Queries:
    def __init__(self, workers: Workers, index: Index, scopes: Scopes) -> None:
        self._workers = workers
        self._index = index
        self._scopes = scopes

    def check(self, request: QueryRequest) -> None:
        """Raise for any mistake that can be seen before a record is read."""
        _ = self._scopes.extent(request), expression_of(request)
        self._compile(request)

    def run(self, request: QueryRequest, job: Job) -> QuerySummary:
        generations, matching = self._scopes.extent(request).generations, expression_of(request)
        total = self._index.search(generations, Query(matching, limit=0)).total
        asked = ask(self._workers, self._index, self._compile(request), generations, matching)
        answers, output = job.track(asked, total), job.output(f"query.{request.format}")
        with closing(AnswerTotals()) as totals:
            if request.count:
                for answer in answers:
                    totals.add(answer)
                columns = ["value", "results", "records"]
                write_sheet(output, request.format, columns, map(asdict, totals.values()))
            else:
                columns = [each.name for each in fields(QueryRow)]
                write_sheet(output, request.format, columns, map(asdict, _rows(answers, totals)))
            return totals.summary()

    def _compile(self, request: QueryRequest) -> str:
        try:
            return self._workers.call(check_query, request.expression)
        except WorkerLostError as error:
            raise InvalidError(f"The query cannot be compiled. {error}") from error


def _rows(answers: Iterable[Answer], totals: AnswerTotals) -> Iterator[QueryRow]:
    for answer in answers:
        totals.add(answer)
        if answer.error is not None:
            yield QueryRow(answer.source, answer.id, None, answer.error)
        yield from (QueryRow(answer.source, answer.id, each, None) for each in answer.results)
