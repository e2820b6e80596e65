"""Defines `stook tasks`, which lists and removes background tasks and fetches their output."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from stook.commands import HERE, SERVICES, HubOption, JsonOption, UrlOption
from stook.files import writing
from stook.output.progress import task_progress
from stook.output.terminal import Cell, complain, emit, minute, show_list, tell
from stook.wiring.connect import connect
from stook_client.as_json import as_json
from stook_client.client import Client
from stook_client.models.tasks import Task
from stook_client.services.tasks import ServiceTask
from stook_records.errors import InvalidError, NotFoundError, OutageError

commands = typer.Typer(help="List background tasks, fetch their output, and remove them.")

TaskArgument = Annotated[str, typer.Argument(metavar="ID", show_default=False)]


@commands.callback(invoke_without_command=True)
def list_by_default(
    context: typer.Context, hub: HubOption = HERE, url: UrlOption = None, json: JsonOption = False
) -> None:
    if not context.invoked_subcommand:
        list_tasks(hub, url, json)
    elif hub != HERE or url or json:
        raise InvalidError(f'Put the options after "{context.invoked_subcommand}".')


@commands.command("list")
def list_tasks(hub: HubOption = HERE, url: UrlOption = None, json: JsonOption = False) -> None:
    """List every service's tasks, the newest first.

    Example: stook tasks list
    """
    with connect(url or hub) as client:
        listed = sorted(_tasks(client), key=lambda each: each.task.created, reverse=True)
    if json:
        for each in listed:
            emit(_json(each))
    else:
        columns = ["id", "kind", "created", "actor", "status", "done", "total", "file", "error"]
        show_list((each.task for each in listed), columns, _row, "There are no tasks.", False)


@commands.command()
def fetch(
    task: TaskArgument,
    output: Annotated[Path, typer.Option(metavar="FILE", help="Where to save it.")],
    hub: HubOption = HERE,
    url: UrlOption = None,
    json: JsonOption = False,
) -> None:
    """Wait for a task to end, and save its output.

    Example: stook tasks fetch 20260105-093000-91d0c4 --output maps.zip
    """
    with connect(url or hub, work=True) as client, writing(output) as file:
        found = _find(client, task)
        tasks = client.service(found.service).tasks
        with task_progress() as show:
            done = tasks.wait(found.task, show)
        if not done.file:
            raise NotFoundError(f"The task {task} is done, but has no output to fetch.")
        file.writelines(tasks.output(done))
    tell(_json(replace(found, task=done)), f"Saved {done.file} as {output}.", json)


@commands.command()
def remove(
    task: TaskArgument, hub: HubOption = HERE, url: UrlOption = None, json: JsonOption = False
) -> None:
    """Stop a task if it is running, and delete it with its output.

    Example: stook tasks remove 20260105-093000-91d0c4
    """
    with connect(url or hub) as client:
        found = _find(client, task)
        client.service(found.service).tasks.remove(task)
    tell(_json(found), f"The {found.task.kind} {task} is removed.", json)


def _tasks(client: Client) -> Iterator[ServiceTask]:
    outages = []
    for service in SERVICES:
        try:
            with suppress(NotFoundError):  # Not every service has tasks.
                yield from (ServiceTask(service, e) for e in client.service(service).tasks.all())
        except OutageError as error:
            outages.append((service, error))
    if len(outages) == len(SERVICES):
        raise outages[0][1]
    for service, outage in outages:
        complain(f"Any tasks of the {service} are left out. {outage}")


def _find(client: Client, wanted: str) -> ServiceTask:
    for each in _tasks(client):
        if each.task.id == wanted:
            return each
    raise NotFoundError(f'There is no task "{wanted}". See: stook tasks')


def _json(found: ServiceTask) -> dict[str, object]:
    return {"service": found.service, **as_json(found.task)}


def _row(task: Task) -> list[Cell]:
    progress: list[Cell] = [task.status, task.done, task.total]
    return [task.id, task.kind, minute(task.created), task.actor, *progress, task.file, task.error]
