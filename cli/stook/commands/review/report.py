"""Defines `stook report`, which writes a report on a run as a spreadsheet."""

from pathlib import Path
from typing import Annotated

import typer

from stook.commands import HERE, HubOption, JsonOption, SourceArgument, UrlOption
from stook.files import writing
from stook.output.terminal import complain
from stook.wiring.connect import connect
from stook_client.reports.run_report import ReportKind, make_report
from stook_runtime.files.spreadsheets import sheet_format, write_sheet


def report(
    source: SourceArgument,
    kind: Annotated[
        ReportKind,
        typer.Option(
            help="rejected lists every record that was not published, and why. "
            "trend counts each rule's findings from run to run. "
            "unrecognised lists the values that a crosswalk could not clean."
        ),
    ] = "rejected",
    field: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Show this field of each record too. May repeat."),
    ] = None,
    run: Annotated[
        str | None, typer.Option(metavar="RUN", help="A run's id. The default is the last.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write to a .csv, .xlsx or .jsonl file.")
    ] = None,
    hub: HubOption = HERE,
    url: UrlOption = None,
    json: JsonOption = False,
) -> None:
    """Write a run's lost records, findings, fixes, field counts or warnings, as CSV or for Excel.

    Example: stook report maps --kind findings --field dc_title --output findings.xlsx
    """
    form = sheet_format(output)
    if json and form == "csv":
        form = "jsonl"
    with connect(url or hub) as client:
        made = make_report(client, source, kind, run, field or [])
        if made.note:
            complain(made.note)
        with writing(output) as file:
            write_sheet(file, form, made.columns, made.rows)
    if output:
        complain(f"Saved {output}.")
