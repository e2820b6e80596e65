"""The routes for queries."""

from fastapi import APIRouter

from stook_index import Index
from stook_indexer.queries.task import Queries, QueryRequest
from stook_indexer.scopes import Scopes
from stook_runtime.actors import Actor
from stook_runtime.tasks.queue import Task, Tasks
from stook_runtime.workers import Workers

QUERY_EXAMPLE = QueryRequest(source="maps", expression="dc:subject", count=True)


def query_routes(workers: Workers, index: Index, scopes: Scopes, tasks: Tasks) -> APIRouter:
    router = APIRouter()
    queries = Queries(workers, index, scopes)
    begin = tasks.offer("query", QueryRequest, queries.carry_out)

    @router.post("/queries", status_code=202)
    def start_query(request: QueryRequest, actor: Actor) -> Task:
        """Its result is what `stook query --count --json` prints, and its output has every row."""
        queries.check(request)
        return begin(request, actor)

    return router
