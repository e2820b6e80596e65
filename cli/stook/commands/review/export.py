"""Defines `stook export`, which writes records as XML or as a table."""

from contextlib import ExitStack
from pathlib import Path
from typing import Annotated, get_args

import typer

from stook.commands import HERE, AnySourceArgument, HubOption, JsonOption, UrlOption
from stook.commands.scope_options import (
    EnvOption,
    MissingOption,
    RunOption,
    StageOption,
    WhereOption,
    scope_of,
)
from stook.files import unpacking, writing
from stook.output.terminal import complain, emit, say
from stook.tasks import finish
from stook.wiring.connect import connect
from stook_client.as_json import as_json
from stook_client.models.indexer.exports import Archive, Container, Export, ExportFormat
from stook_client.services.indexer import select
from stook_records.errors import InvalidError
from stook_records.wording import count
from stook_runtime.files.s3 import SCHEME

_FORMATS: dict[str, ExportFormat] = {f".{each}": each for each in get_args(ExportFormat)}
_ARCHIVES: dict[str, Archive] = {
    ".zip": "zip",
    ".tar": "tar",
    ".tar.gz": "tar.gz",
    ".tgz": "tar.gz",
}


def export(
    output: Annotated[
        str, typer.Option(metavar="PATH", help="A file, .zip, .tar.gz or folder; or one in s3://.")
    ],
    source: AnySourceArgument = None,
    form: Annotated[
        ExportFormat | None,
        typer.Option("--format", help="The default follows the output's ending."),
    ] = None,
    field: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Only this field. May repeat.")
    ] = None,
    chunk: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Put so many records in each XML file.")
    ] = None,
    query: Annotated[
        str, typer.Option(metavar="QUERY", help="Only the records that this search finds.")
    ] = "",
    where: WhereOption = None,
    missing: MissingOption = None,
    env: EnvOption = "dev",
    run: RunOption = None,
    stage: StageOption = "published",
    hub: HubOption = HERE,
    url: UrlOption = None,
    json: JsonOption = False,
) -> None:
    """Write a source's records, or every source's, as XML or as a table of their fields.

    Example: stook export maps --format csv --output maps.csv
    """
    path = None if output.startswith(SCHEME) else Path(output)
    chosen, container = _form_of(output, path, form)
    with connect(url or hub, work=True) as client, ExitStack() as stack:
        file = None  # It is opened first, so that a bad path fails before the work.
        if path and container == "folder":
            file, container = stack.enter_context(unpacking(path)), "tar"
        elif path:
            file = stack.enter_context(writing(path))
        scope = scope_of(client, source, env, run, stage)
        task = client.indexer.start_export(
            select(scope, query, where or [], missing or []),
            chosen,
            container=container,
            fields=field or [],
            chunk=chunk,
            destination=None if path else output,
        )
        result = finish(task)
        if file:
            file.writelines(task.output())
            stack.close()
        task.remove()  # The hub need not keep a second copy.
    _show(result, str(path.absolute()) if path else output, json)


def _form_of(
    output: str, path: Path | None, form: ExportFormat | None
) -> tuple[ExportFormat, Container | None]:
    """Returns the format and the container that the options ask for."""
    ending = Path(output).suffix.lower()
    if form and _FORMATS.get(ending, form) != form:
        raise InvalidError(f"{output} ends in {ending}, but --format is {form}. Change one.")
    chosen = form or _FORMATS.get(ending, "xml")
    if output.endswith("/") or (path and path.is_dir()):
        return chosen, "folder"
    if chosen == "xml" and not ending and not (path and path.exists()):
        return chosen, "folder"
    return chosen, next((v for k, v in _ARCHIVES.items() if output.lower().endswith(k)), None)


def _show(result: Export, output: str, json: bool) -> None:
    import tomlkit  # Here, so that `stook --help` starts quickly.

    source_file = None
    if settings := result.harvest:
        keys = {"kind": settings.kind, "path": output} | as_json(settings)
        source_file = tomlkit.dumps({"harvest": {k: v for k, v in keys.items() if v is not None}})
    for warning in result.warnings:
        complain(warning)
    if json:
        emit(as_json(result) | {"output": output, "source_file": source_file})
        return
    say(f"Exported {count(result.records, 'record')} to {output}.")
    if source_file:
        say(f"To harvest the table back, save this as sources/NAME.toml:\n\n{source_file.rstrip()}")
