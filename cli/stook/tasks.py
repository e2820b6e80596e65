"""Seeing a service's background task through: its files in and out, and its progress."""

import time
from contextlib import nullcontext, suppress
from pathlib import Path

from stook.files import reading, writing
from stook.output.terminal import progress_bar
from stook_client.http import Api, Json
from stook_records.errors import InvalidError, OutageError
from stook_runtime.files.spreadsheets import sheet_format

_POLL_SECONDS = 0.1


def upload(api: Api, service: str, path: Path) -> Json:
    with reading(path) as file:
        return api.upload(service, file)


def finish(api: Api, service: str, task: Json, own: bool = True) -> Json:
    """The task once it is done, or else its error. An interrupt removes a command's own task."""
    try:
        with progress_bar() as show:
            while task["status"] == "running":
                show(f"{task['kind']}: {task['done']:,}", task["done"], task["total"])
                time.sleep(_POLL_SECONDS)
                with suppress(OutageError):  # The task outlasts it.
                    task = api.get(service, "tasks", task["id"])
    except KeyboardInterrupt:
        if own:
            api.delete(service, "tasks", task["id"])
        raise
    if task["error"]:
        raise InvalidError(task["error"])
    return task


def result_with_sheet(api: Api, service: str, route: str, request: Json, path: Path | None) -> Json:
    """See a task through, and save its rows in the format that the path's ending asks for."""
    form = sheet_format(path)
    with writing(path) if path else nullcontext() as file:  # A bad path fails before the work.
        task = finish(api, service, api.post(service, route, **request, format=form))
        if file:
            file.writelines(api.output(service, task))
    result: Json = task["result"]
    return result
