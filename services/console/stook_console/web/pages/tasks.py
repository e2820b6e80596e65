"""Exports, and every service's background tasks."""

import base64
import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from typing import Annotated, Any, Literal
from urllib.parse import quote

from fastapi import HTTPException, Query, Response
from fastapi.responses import StreamingResponse

from stook_console.web.listings import excerpt, listing
from stook_console.web.parts import Part
from stook_console.web.rendering import STEPS, is_web_address, link
from stook_console.web.visitors import SESSION_COOKIE, STRANGERS_BYTES, Admin, Anyone, Editor, Viewer, Visitor
from stook_records.errors import ConflictError, InvalidError, NotFoundError, OutageError
from stook_records.limits import MIB, RECORD_BYTES
from stook_records.wording import count
from stook_runtime.client import Api, Json
from stook_runtime.sheets import write_sheet
from typing import get_args
from stook_console.web.rendering import download
from stook_console.web.scopes import Scope
from stook_console.web.pages.review import Review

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
    return visitor.page("tasks.html", tasks=tasks, scope=review, sources=list(api.each("harvester", "sources")))


@part.post("/tasks/exports")
def start_export(visitor: Editor) -> Response:
    api = visitor.api
    env = visitor.text("env")
    scope = Scope.model_construct(env=env, source=visitor.text("source"), run=visitor.text("run"))
    if not (resolved := scope.resolve(api)):
        raise ConflictError("The harvest is still being indexed. Try again in a moment.")
    form, _, container = visitor.text("format").partition(" ")
    filters = {"q": visitor.text("q"), "where": visitor.texts("where"), "missing": visitor.texts("missing")}
    task = api.post("indexer", "exports", **resolved, **filters, format=form, container=container or None)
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
