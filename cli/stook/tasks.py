"""Waits for a service's background task, and moves its files to and from this machine."""

from collections.abc import Callable
from contextlib import nullcontext
from pathlib import Path
from typing import TypeVar

from pydantic import BaseModel

from stook.files import reading, writing
from stook.output.progress import task_progress
from stook_client.models.tasks import Upload
from stook_client.models.values import SheetFormat
from stook_client.services.base import ServiceClient
from stook_client.services.tasks import StartedTask
from stook_runtime.files.spreadsheets import sheet_format

Result = TypeVar("Result", bound=BaseModel)


def upload(service: ServiceClient, path: Path) -> Upload:
    with reading(path) as file:
        return service.tasks.upload(file)


def finish(task: StartedTask[Result]) -> Result:
    """Returns the task's result, or raises its error. An interrupt removes the task."""
    try:
        with task_progress() as show:
            return task.wait(show)
    except KeyboardInterrupt:
        task.remove()
        raise


def result_with_sheet(
    start: Callable[[SheetFormat], StartedTask[Result]], path: Path | None
) -> Result:
    """Runs a task, and saves its rows at any `path`, in the format that its ending asks for."""
    with writing(path) if path else nullcontext() as file:  # A bad path fails before the work.
        task = start(sheet_format(path))
        result = finish(task)
        if file:
            file.writelines(task.output())
    return result
