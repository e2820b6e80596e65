"""`stook report`."""

from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path
from typing import Annotated, Literal

import typer

from stook.client import connect
from stook.commands import HERE, HubOption, JsonOption, SourceArgument, UrlOption
from stook.terminal import complain, writing
from stook_records.errors import NotFoundError
from stook_runtime.client import Api, Json
from stook_runtime.sheets import write_sheet

Kind = Literal["rejected", "findings", "fixes", "fields", "warnings"]

# Each kind's list, the services that have it, and its columns.
_REPORTS: dict[Kind, tuple[str, list[str], str]] = {
    "rejected": ("losses", ["validator", "indexer"], "id fate step cause reason"),
    "findings": (
        "findings",
        ["validator"],
        "id gate file rule diagnostic severity message location line",
    ),
    "fixes": ("fixes", ["validator"], "id gate fix reasons changes"),
    "fields": ("fields", ["validator"], "gate field records missing values"),
    "warnings": ("warnings", ["harvester"], "record message"),
}


def report(
    source: SourceArgument,
    kind: Annotated[
        Kind, typer.Option(help="rejected lists every record that was not published, and why.")
    ] = "rejected",
    run: Annotated[str | None, typer.Option(help="A run's id. The default is the last.")] = None,
    output: Annotated[Path | None, typer.Option(metavar="FILE", help="Write to a file.")] = None,
    hub: HubOption = HERE,
    url: UrlOption = None,
    json: JsonOption = False,
) -> None:
    """Write a run's lost records, findings, fixes, field counts or warnings as CSV.

    Example: stook report maps --kind findings --output findings.csv
    """
    name, services, columns = _REPORTS[kind]
    with connect(url or hub) as api:
        run = _choose_run(api, source, run, needs_records=kind != "warnings")
        rows: Iterator[Json] = chain(*(api.each(each, "runs", run, name) for each in services))
        rows = chain(list(islice(rows, 1)), rows)  # Any refusal comes before the header.
        with writing(output) as file:
            write_sheet(file, "jsonl" if json else "csv", columns.split(), rows)


def _choose_run(api: Api, source: str, wanted: str | None, needs_records: bool) -> str:
    for later, run in enumerate(api.each("harvester", "runs", source=source, limit=20)):
        usable = run["status"] != "running" and (run["harvested"] or not needs_records)
        if run["run"] == wanted or (usable and not wanted):
            if run["expired"] and needs_records:
                raise NotFoundError(
                    f"The run {run['run']} is too old: its reports have been dropped."
                )
            if later and not wanted:
                complain(f"This is the run {run['run']}; later ones have nothing to report.")
            return str(run["run"])
    api.get("harvester", "sources", source)  # An unknown name is the likelier mistake.
    if wanted:
        raise NotFoundError(f'{source} has no run "{wanted}". See: stook status {source}')
    raise NotFoundError(f"{source} has no run to report on. Run it first: stook run {source}")
