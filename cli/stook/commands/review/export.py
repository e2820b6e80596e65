"""`stook export`."""

from contextlib import ExitStack
from pathlib import Path
from typing import Annotated, Literal

import tomlkit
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
from stook_client.http import Json
from stook_records.errors import InvalidError
from stook_records.wording import count
from stook_runtime.files.s3 import SCHEME

Format = Literal["xml", "csv", "xlsx", "jsonl", "parquet"]

_FORMATS = {f".{each}": each for each in ("xml", "csv", "xlsx", "jsonl", "parquet")}
_ARCHIVES = {".zip": "zip", ".tar": "tar", ".tar.gz": "tar.gz", ".tgz": "tar.gz"}


def export(
    output: Annotated[
        str, typer.Option(metavar="PATH", help="A file, .zip, .tar.gz or folder; or one in s3://.")
    ],
    source: AnySourceArgument = None,
    form: Annotated[
        Format | None, typer.Option("--format", help="The default follows the output's ending.")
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
    request = {"format": chosen, "fields": field or [], "chunk": chunk, "container": container}
    request |= {"q": query, "where": where or [], "missing": missing or []}
    with connect(url or hub, work=True) as api, ExitStack() as stack:
        file = None  # It is opened first, so that a bad path fails before the work.
        if path is None:
            request["destination"] = output
        elif container == "folder":
            file, request["container"] = stack.enter_context(unpacking(path)), "tar"
        else:
            file = stack.enter_context(writing(path))
        scope = scope_of(api, source, env, run, stage)
        task = finish(api, "indexer", api.post("indexer", "exports", **scope, **request))
        if file:
            file.writelines(api.output("indexer", task))
            stack.close()
        api.delete("indexer", "tasks", task["id"])  # The hub need not keep a second copy.
    _show(task["result"], str(path.absolute()) if path else output, json)


def _form_of(output: str, path: Path | None, form: Format | None) -> tuple[str, str | None]:
    """The format and the container that the options ask for."""
    ending = Path(output).suffix.lower()
    if form and _FORMATS.get(ending, form) != form:
        raise InvalidError(f"{output} ends in {ending}, but --format is {form}. Change one.")
    chosen = form or _FORMATS.get(ending, "xml")
    if output.endswith("/") or (path and path.is_dir()):
        return chosen, "folder"
    if chosen == "xml" and not ending and not (path and path.exists()):
        return chosen, "folder"
    return chosen, next((v for k, v in _ARCHIVES.items() if output.lower().endswith(k)), None)


def _show(result: Json, output: str, as_json: bool) -> None:
    source_file = None
    if settings := result["harvest"]:
        keys = {"kind": settings["kind"], "path": output} | settings
        source_file = tomlkit.dumps({"harvest": {k: v for k, v in keys.items() if v is not None}})
    for warning in result["warnings"]:
        complain(warning)
    if as_json:
        emit(result | {"output": output, "source_file": source_file})
        return
    say(f"Exported {count(result['records'], 'record')} to {output}.")
    if source_file:
        say(f"To harvest the table back, save this as sources/NAME.toml:\n\n{source_file.rstrip()}")
