"""Registers every command, and turns Stook's errors into exit status 2."""

import signal
import sys
from importlib.metadata import version
from typing import Annotated

import typer

from stook.commands.feeds import compare_feeds, dpla, feeds, promote
from stook.commands.operations import backup, dead_letters, doctor, serve, tasks, token, user
from stook.commands.review import export, fields, preflight, query, record, report, search
from stook.commands.rules import check, clean, crosswalk, replace, test, workbench
from stook.commands.runs import run, status, stop
from stook.commands.sources import demo, import_, init, lineage, probe, source
from stook.output.help import PlainHelpCommand, SectionedHelpGroup
from stook.output.terminal import complain
from stook_records import StookError

app = typer.Typer(
    cls=SectionedHelpGroup,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (
    demo.demo,
    init.init,
    probe.probe,
    run.run,
    run.replay,
    run.reindex,
    stop.stop,
    status.status,
    lineage.lineage,
    report.report,
    export.export,
    search.search,
    record.record,
    query.query,
    fields.fields,
    fields.diff,
    crosswalk.crosswalk,
    check.check,
    clean.clean,
    replace.replace,
    workbench.impact,
    preflight.preflight,
    promote.promote,
    promote.rollback,
    promote.unpublish,
    promote.history,
    feeds.feeds,
    feeds.visits,
    compare_feeds.compare_feeds,
    backup.backup,
    backup.restore,
    serve.serve,
    serve.service,
    doctor.doctor,
):
    app.command()(command)
app.command("try")(workbench.try_record)
app.command("test")(test.run_tests)
_GROUPS = {
    "dpla": dpla.commands,
    "import": import_.commands,
    "user": user.commands,
    "tasks": tasks.commands,
    "source": source.commands,
    "token": token.commands,
    "dead-letters": dead_letters.commands,
}
for name, group in _GROUPS.items():
    app.add_typer(group, name=name)
for group in (app, *_GROUPS.values()):
    for registered in group.registered_commands:
        registered.cls = PlainHelpCommand


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"stook {version('stook')}")
        raise typer.Exit


@app.callback()
def options(
    _: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Harvest, check, map and publish a hub's metadata. To see how, type: stook demo"""


def run_command(arguments: list[str] | None = None) -> None:
    # SIGTERM becomes an exception, so that every `with` block can shut its part down.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        app(arguments, prog_name="stook")
    except StookError as error:
        complain(str(error))
        sys.exit(2)
