"""Exports, and every service's background tasks."""

from typing import Annotated, Literal, get_args

from fastapi import Query, Response

from stook_console.web.auth import Editor, Viewer
from stook_console.web.page_routes import Part
from stook_console.web.pages.review import Review
from stook_console.web.rendering import download, link
from stook_console.web.scopes import Scope
from stook_records.errors import ConflictError, NotFoundError

part = Part()

Service = Literal["harvester", "indexer", "oai-provider"]

_SERVICES: tuple[Service, ...] = get_args(Service)
_PRIVATE = ("backup", "restore")


@part.get("/tasks")
def show_tasks(visitor: Viewer, review: Annotated[Review, Query()]) -> Response:
    api = visitor.api
    tasks = [
        task | {"service": service}
        for service in _SERVICES
        for task in api.get(service, "tasks", limit=50)["items"]
        if task["kind"] not in _PRIVATE
    ]
    tasks.sort(key=lambda task: task["created"], reverse=True)
    return visitor.page(
        "tasks.html", tasks=tasks, scope=review, sources=list(api.each("harvester", "sources"))
    )


@part.post("/tasks/exports")
def start_export(visitor: Editor) -> Response:
    api = visitor.api
    sent = {name: visitor.text(name) for name in Scope.model_fields if visitor.text(name)}
    scope = Scope.model_validate(sent)
    if not (resolved := scope.resolve(api)):
        raise ConflictError("The harvest is still being indexed. Try again in a moment.")
    form, _, container = visitor.text("format").partition(" ")
    filters = {
        "q": visitor.text("q"),
        "where": visitor.texts("where"),
        "missing": visitor.texts("missing"),
    }
    task = api.post(
        "indexer", "exports", **resolved, **filters, format=form, container=container or None
    )
    return visitor.go(link("tasks", "indexer", task["id"]))


@part.get("/tasks/{service}/{task}")
def show_task(service: Service, task: str, visitor: Viewer) -> Response:
    return visitor.page("task.html", service=service, task=visitor.api.get(service, "tasks", task))


@part.post("/tasks/{service}/{task}")
def remove_task(service: Service, task: str, visitor: Editor) -> Response:
    visitor.api.delete(service, "tasks", task)
    return visitor.go("/tasks", "The task is removed.")


@part.get("/tasks/{service}/{task}/output")
def download_output(service: Service, task: str, visitor: Viewer) -> Response:
    found = visitor.api.get(service, "tasks", task)
    if not found["file"] or found["kind"] in _PRIVATE:
        raise NotFoundError("This task has no file to download.")
    return download(found["file"], visitor.api.output(service, found))
