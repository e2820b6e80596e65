"""Defines `stook query`, which runs an XPath or XQuery on every record of a source."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from stook.commands import HERE, HubOption, JsonOption, SheetOption, UrlOption
from stook.commands.scope_options import EnvOption, RunOption, StageOption, scope_of
from stook.files import read_text
from stook.output.terminal import complain, emit, say, tabulate
from stook.tasks import finish, result_with_sheet
from stook.wiring.connect import connect
from stook_client.models.indexer.queries import QuerySummary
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
    with connect(url or hub, work=True) as client:
        scope = scope_of(client, arguments[-1], env, run, stage)
        start = partial(client.indexer.start_query, scope, expression, count=count)
        if count or output:
            summary = result_with_sheet(lambda form: start(form=form), output)
            _show_summary(summary, count, json)
        else:
            task = start(form="jsonl")
            summary = finish(task)
            for row in client.indexer.query_rows(task):
                if json:
                    emit(row)
                elif row.result is not None:
                    say(f"{row.id}\t{' '.join(row.result.split())}")
            complain(_totals(summary))
    if summary.failed:
        complain(f"The query failed on {wording.count(summary.failed, 'record')}:")
        for each in summary.failures[:_SHOWN_FAILURES]:
            complain(f"  {each.id}: {each.error}")
        raise typer.Exit(1)


def _totals(summary: QuerySummary) -> str:
    results = wording.count(summary.results, "result")
    records = wording.count(summary.records, "record")
    return f"{results} in {summary.matched:,} of {records}; {summary.distinct:,} distinct"


def _show_summary(summary: QuerySummary, with_values: bool, json: bool) -> None:
    if json:
        emit(summary)
        return
    say(_totals(summary))
    if with_values and summary.commonest:
        columns = ["results", "records", "value"]
        tabulate(columns, ([each.results, each.records, each.value] for each in summary.commonest))
