"""Starts a service's background tasks, waits for them, and reads their results."""

import gc
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import IO, Generic, TypeVar

from pydantic import BaseModel
from pydantic_core import to_json

from stook_client.models.paging import Page
from stook_client.models.tasks import Task, Upload
from stook_client.routes import Listing, Routes, read_reply
from stook_records.errors import InvalidError, OutageError

Result = TypeVar("Result", bound=BaseModel)

_POLL_SECONDS = 0.1


class TasksClient:
    def __init__(self, routes: Routes) -> None:
        self._routes = routes

    def start(self, result: type[Result], route: str, request: BaseModel) -> "StartedTask[Result]":
        return StartedTask(self, self._routes.post(Task, route, body=request), result)

    def all(self) -> Listing[Task]:
        """Lists the tasks, the newest first."""
        return self._routes.listing(Page[Task], "tasks")

    def get(self, task: str) -> Task:
        return self._routes.get(Task, "tasks", task)

    def remove(self, task: str) -> Task:
        return self._routes.delete(Task, "tasks", task)

    def wait(self, task: Task, on_progress: Callable[[Task], None]) -> Task:
        """Returns the task once it is done. If it fails, raises its error as an `InvalidError`."""
        while task.status == "running":
            on_progress(task)
            time.sleep(_POLL_SECONDS)
            with suppress(OutageError):  # The task goes on when the service is back.
                task = self.get(task.id)
        if task.error:
            raise InvalidError(task.error)
        return task

    def output(self, task: Task) -> Iterator[bytes]:
        """Yields the file that a finished task wrote, in parts."""
        for part in range(task.parts):
            yield self._routes.content("GET", "tasks", task.id, "output", part=part)
            gc.collect()  # httpx's cycles would hold many parts until the next collection.

    def upload(self, file: IO[bytes]) -> Upload:
        """Sends a file, and returns the value by which a request names it."""
        return self._routes.upload(file)


@dataclass(slots=True)
class StartedTask(Generic[Result]):
    """A task whose type of result is known. `task` is its state when it was last read."""

    tasks: TasksClient
    task: Task
    result_type: type[Result]

    def wait(self, on_progress: Callable[[Task], None]) -> Result:
        self.task = self.tasks.wait(self.task, on_progress)
        return read_result(self.task, self.result_type)

    def output(self) -> Iterator[bytes]:
        """Yields the task's file, in parts. Call `wait` first."""
        return self.tasks.output(self.task)

    def remove(self) -> Result | None:
        """Stops and deletes the task. Returns its result, if it had one by then."""
        self.task = self.tasks.remove(self.task.id)
        return read_result(self.task, self.result_type) if self.task.result else None


@dataclass(frozen=True, slots=True)
class ServiceTask:
    """A task with the name of its service, for a list of several services' tasks."""

    service: str
    task: Task


def read_result(task: Task, result_type: type[Result]) -> Result:
    return read_reply(result_type, to_json(task.result), f"The result of the task {task.id}")
