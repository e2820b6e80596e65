"""`stook tasks`."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from stook.commands import HERE, SERVICES, HubOption, JsonOption, UrlOption
from stook.files import writing
from stook.output.terminal import complain, minute, show_list, tell
from stook.tasks import finish
from stook.wiring.connect import connect
from stook_client.http import Api, Json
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
    with connect(url or hub) as api:
        tasks = sorted(_tasks(api), key=lambda task: task["created"], reverse=True)
    shown = tasks if json else [task | {"created": minute(task["created"])} for task in tasks]
    columns = ["id", "kind", "created", "actor", "status", "done", "total", "file", "error"]
    show_list(shown, columns, "There are no tasks.", json)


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
    with connect(url or hub, work=True) as api, writing(output) as file:
        found = _find(api, task)
        done = found | finish(api, found["service"], found, own=False)
        if not done["file"]:
            raise NotFoundError(f"The task {task} is done, but has no output to fetch.")
        file.writelines(api.output(done["service"], done))
    tell(done, f"Saved {done['file']} as {output}.", json)


@commands.command()
def remove(
    task: TaskArgument, hub: HubOption = HERE, url: UrlOption = None, json: JsonOption = False
) -> None:
    """Stop a task if it is running, and delete it with its output.

    Example: stook tasks remove 20260105-093000-91d0c4
    """
    with connect(url or hub) as api:
        found = _find(api, task)
        api.delete(found["service"], "tasks", task)
    tell(found, f"The {found['kind']} {task} is removed.", json)


def _tasks(api: Api) -> Iterator[Json]:
    outages = []
    for service in SERVICES:
        try:
            with suppress(NotFoundError):  # Not every service has tasks.
                yield from ({"service": service} | task for task in api.each(service, "tasks"))
        except OutageError as error:
            outages.append((service, error))
    if len(outages) == len(SERVICES):
        raise outages[0][1]
    for service, outage in outages:
        complain(f"Any tasks of the {service} are left out. {outage}")


def _find(api: Api, wanted: str) -> Json:
    for task in _tasks(api):
        if task["id"] == wanted:
            return task
    raise NotFoundError(f'There is no task "{wanted}". See: stook tasks')
