"""Declares the routes that list and delete tasks, serve their output, and take uploads."""

from datetime import UTC, datetime
from typing import Annotated, Any
from urllib.parse import quote

from fastapi import HTTPException, Path, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import StreamingResponse

from stook_client.models.paging import Page
from stook_client.models.tasks import UPLOAD_ID, Task
from stook_client.models.values import Number, Text
from stook_records.errors import NotFoundError
from stook_records.limits import MIB, PART_BYTES
from stook_runtime.http.paging import Window
from stook_runtime.http.roles import needs
from stook_runtime.http.router import Router
from stook_runtime.tasks.queue import Tasks

TaskId = Annotated[Text, Path(examples=["20260105-093000-91d0c4"])]

_AT = datetime(2026, 1, 5, 9, 30, tzinfo=UTC)
TASK_EXAMPLE = Task(
    id="20260105-093000-91d0c4",
    kind="preflight",
    request={"source": "maps"},
    actor="catalogue",
    status="running",
    done=500,
    total=1180,
    error=None,
    result=None,
    file=None,
    parts=0,
    created=_AT,
    finished=None,
)

BYTES = "application/octet-stream"
CONTENT: dict[str, Any] = {"content": {BYTES: {"schema": {"type": "string", "format": "binary"}}}}


def task_routes(tasks: Tasks) -> Router:
    router = Router()

    @router.get("/tasks")
    @needs("viewer")
    def list_tasks(window: Window) -> Page[Task]:
        """The newest first."""
        return tasks.page(window)

    @router.get("/tasks/{task}")
    @needs("viewer")
    def get_task(task: TaskId) -> Task:
        return tasks.get(task)

    @router.delete("/tasks/{task}")
    @needs("editor")
    def remove_task(task: TaskId) -> Task:
        """Stop it if it is running, and delete it with its output."""
        return tasks.remove(task)

    @router.get("/tasks/{task}/output", response_class=Response, responses={200: CONTENT})
    @needs("viewer")
    def get_task_output(task: TaskId, part: Number | None = None) -> Response:
        """The whole file, or one part of it."""
        if not (found := tasks.get(task)).file:
            raise NotFoundError(f"The task {task} has no output. It is {found.status}.")
        if part is not None:
            return Response(tasks.files.get(task, part), media_type=BYTES)
        name = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(found.file, safe='')}"}
        parts = (tasks.files.get(task, number) for number in range(found.parts))
        return StreamingResponse(parts, headers=name, media_type=BYTES)

    @router.put("/uploads/{upload}/{part}", status_code=204, openapi_extra={"requestBody": CONTENT})
    @needs("editor")
    async def upload_part(
        upload: Annotated[str, Path(pattern=UPLOAD_ID)], part: Number, request: Request
    ) -> None:
        """Send a file for a task to read, in parts of up to 8 MiB that count from 0."""
        data = bytearray()
        async for chunk in request.stream():
            data += chunk
            if len(data) > PART_BYTES:
                raise HTTPException(413, f"A part has at most {PART_BYTES // MIB} MiB.")
        await run_in_threadpool(tasks.files.put, upload, part, bytes(data))

    return router
