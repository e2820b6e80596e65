"""Starts exports, and shows the services' background tasks."""

from typing import Annotated, Literal, get_args

from fastapi import Query, Response

from stook_client.services.indexer import select
from stook_client.services.tasks import ServiceTask
from stook_console.web.auth import Editor, Viewer
from stook_console.web.choices import ARCHIVES, EXPORT_FORMATS, one_of
from stook_console.web.page_routes import Part
from stook_console.web.pages.review import SearchPage
from stook_console.web.rendering import download, link
from stook_console.web.scopes import PageScope
from stook_records.errors import ConflictError, NotFoundError

part = Part()

Service = Literal["harvester", "indexer", "oai-provider"]

_SERVICES: tuple[Service, ...] = get_args(Service)
_PRIVATE = ("backup", "restore")


@part.get("/tasks")
def show_tasks(visitor: Viewer, review: Annotated[SearchPage, Query()]) -> Response:
    client = visitor.client
    tasks = [
        ServiceTask(service, task)
        for service in _SERVICES
        for task in client.service(service).tasks.all().first(50)
        if task.kind not in _PRIVATE
    ]
    tasks.sort(key=lambda each: each.task.created, reverse=True)
    return visitor.page(
        "tasks.html", tasks=tasks, scope=review, sources=list(client.harvester.sources())
    )


@part.post("/tasks/exports")
def start_export(visitor: Editor) -> Response:
    client = visitor.client
    sent = {name: visitor.text(name) for name in PageScope.model_fields if visitor.text(name)}
    scope = PageScope.model_validate(sent)
    if not (resolved := scope.resolve(client)):
        raise ConflictError("The harvest is still being indexed. Try again in a moment.")
    form, _, container = visitor.text("format").partition(" ")
    task = client.indexer.start_export(
        select(resolved, visitor.text("q"), visitor.texts("where"), visitor.texts("missing")),
        one_of(EXPORT_FORMATS, form, "format"),
        container=one_of(ARCHIVES, container, "archive") if container else None,
    ).task
    return visitor.go(link("tasks", "indexer", task.id))


@part.get("/tasks/{service}/{task}")
def show_task(service: Service, task: str, visitor: Viewer) -> Response:
    return visitor.page(
        "task.html", service=service, task=visitor.client.service(service).tasks.get(task)
    )


@part.post("/tasks/{service}/{task}")
def remove_task(service: Service, task: str, visitor: Editor) -> Response:
    visitor.client.service(service).tasks.remove(task)
    return visitor.go("/tasks", "The task is removed.")


@part.get("/tasks/{service}/{task}/output")
def download_output(service: Service, task: str, visitor: Viewer) -> Response:
    found = visitor.client.service(service).tasks.get(task)
    if not found.file or found.kind in _PRIVATE:
        raise NotFoundError("This task has no file to download.")
    return download(found.file, visitor.client.service(service).tasks.output(found))
