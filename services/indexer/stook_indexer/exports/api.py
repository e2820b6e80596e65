"""Declares the routes that start an export and show its result."""

from stook_client.models.indexer.exports import Export, ExportRequest, TableSettings
from stook_client.models.tasks import Task
from stook_index import Index
from stook_indexer.exports.exporter import Exporter
from stook_indexer.search.scopes import Scopes
from stook_runtime.http.actors import Actor
from stook_runtime.http.roles import needs
from stook_runtime.http.router import Router
from stook_runtime.tasks.api import TaskId
from stook_runtime.tasks.queue import Tasks

EXPORT_EXAMPLES = [
    ExportRequest(source="maps", q="river", format="csv", fields=["dc_title", "dc_subject"]),
    Export(
        records=212,
        runs=["20260105-093000-4be1a7"],
        warnings=[],
        harvest=TableSettings(id="@harvested_id", separator="|", delimiter=","),
    ),
]


def export_routes(index: Index, scopes: Scopes, tasks: Tasks) -> Router:
    router = Router()
    exporter = Exporter(index, scopes)
    begin = tasks.offer("export", ExportRequest, exporter.export)

    @router.post("/exports", status_code=202)
    @needs("editor")
    def start_export(request: ExportRequest, actor: Actor) -> Task:
        """Write the records that a search would find. The task's result is an `Export`."""
        exporter.plan(request)
        return begin(request, actor)

    @router.get("/exports/{task}")
    @needs("viewer")
    def get_export(task: TaskId) -> Export:
        """The summary. The task's output has the records."""
        return tasks.result(task, "export", Export)

    return router
