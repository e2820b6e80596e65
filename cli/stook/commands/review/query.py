"""`stook query`."""

import tempfile
from collections.abc import Iterator
from json import loads
from pathlib import Path
from typing import Annotated

import typer

from stook.commands import HERE, HubOption, JsonOption, SheetOption, UrlOption
from stook.commands.scope_options import EnvOption, RunOption, StageOption, scope_of
from stook.files import read_text
from stook.output.terminal import complain, emit, say, tabulate
from stook.tasks import finish, result_with_sheet
from stook.wiring.connect import connect
from stook_client.http import Api, Json
from stook_records import wording
from stook_records.errors import InvalidError

_SHOWN_FAILURES = 5


def query(
    arguments: Annotated[list[str], typer.Argument(metavar="[EXPRESSION] SOURCE")],
    file: Annotated[
        Path | None, typer.Option("--file", metavar="FILE", help="Read the expression from here.")
    ] = None,
    count: Annotated[
        bool, typer.Option("--count", help="Count records, results and the commonest values.")
    ] = False,
    output: SheetOption = None,
    env: EnvOption = "dev",
    run: RunOption = None,
    stage: StageOption = "published",
    hub: HubOption = HERE,
    url: UrlOption = None,
    json: JsonOption = False,
) -> None:
    """Run an XPath or XQuery on every record of a source, and list or count the results.

    Example: stook query 'dc:date[not(matches(., "^[0-9]{4}"))]' maps --count
    """
    if len(arguments) != (1 if file else 2):
        raise typer.BadParameter("give an expression in quotes, or --file, and then one source.")
    expression = read_text(file) if file else arguments[0]
    if not expression.strip():
        raise InvalidError("The query is empty. Give an XPath, such as dc:title.")
    with connect(url or hub, work=True) as api:
        scope = scope_of(api, arguments[-1], env, run, stage)
        request = {"expression": expression, "count": count, **scope}
        if count or output:
            summary = result_with_sheet(api, "indexer", "queries", request, output)
            _show_summary(summary, count, json)
        else:
            task = finish(api, "indexer", api.post("indexer", "queries", **request, format="jsonl"))
            summary = task["result"]
            for row in _rows(api, task):
                if json:
                    emit(row)
                elif row["error"] is None:
                    say(f"{row['id']}\t{' '.join(row['result'].split())}")
            complain(_totals(summary))
    if summary["failed"]:
        complain(f"The query failed on {wording.count(summary['failed'], 'record')}:")
        for each in summary["failures"][:_SHOWN_FAILURES]:
            complain(f"  {each['id']}: {each['error']}")
        raise typer.Exit(1)


def _rows(api: Api, task: Json) -> Iterator[Json]:
    with tempfile.TemporaryFile() as lines:  # A line may span two parts.
        lines.writelines(api.output("indexer", task))
        lines.seek(0)
        yield from map(loads, lines)


def _totals(summary: Json) -> str:
    results, records = (wording.count(summary[f"{n}s"], n) for n in ("result", "record"))
    return f"{results} in {summary['matched']:,} of {records}; {summary['distinct']:,} distinct"


def _show_summary(summary: Json, with_values: bool, json: bool) -> None:
    if json:
        emit(summary)
        return
    say(_totals(summary))
    if with_values and summary["commonest"]:
        columns = ["results", "records", "value"]
        tabulate(columns, ([each[column] for column in columns] for each in summary["commonest"]))
