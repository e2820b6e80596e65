"""Declares the routes that start an XPath or XQuery task and show its result."""

from stook_client.models.indexer.queries import QueryRequest, QuerySummary, ValueCount
from stook_client.models.tasks import Task
from stook_index import Index
from stook_indexer.search.scopes import Scopes
from stook_indexer.search.xquery.task import Queries
from stook_runtime.http.actors import Actor
from stook_runtime.http.roles import needs
from stook_runtime.http.router import Router
from stook_runtime.process.workers import Workers
from stook_runtime.tasks.api import TaskId
from stook_runtime.tasks.queue import Tasks

QUERY_EXAMPLES = [
    QueryRequest(source="maps", expression="dc:subject", count=True),
    QuerySummary(
        records=1180, matched=3, results=4, distinct=1, commonest=[ValueCount("Rivers", 4, 3)]
    ),
]


def query_routes(workers: Workers, index: Index, scopes: Scopes, tasks: Tasks) -> Router:
    router = Router()
    queries = Queries(workers, index, scopes)
    begin = tasks.offer("query", QueryRequest, queries.run)

    @router.post("/queries", status_code=202)
    @needs("editor")
    def start_query(request: QueryRequest, actor: Actor) -> Task:
        """Put an XPath or XQuery to each record. The task's result is a `QuerySummary`."""
        queries.check(request)
        return begin(request, actor)

    @router.get("/queries/{task}")
    @needs("viewer")
    def get_query(task: TaskId) -> QuerySummary:
        """The summary. The task's output has every row."""
        return tasks.result(task, "query", QuerySummary)

    return router
