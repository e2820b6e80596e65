"""Lists every command, and imports a command's module only when it is chosen."""

from collections.abc import Iterator, Mapping
from importlib import import_module
from typing import TYPE_CHECKING

import typer

from stook.output.help import PlainHelpCommand, SectionedHelpGroup

if TYPE_CHECKING:
    from typer._click import Command

# Each command's module below this package, and its function or its group of commands there.
_PLACES = {
    "demo": "sources.demo:demo",
    "init": "sources.init:init",
    "import": "sources.import_:commands",
    "probe": "sources.probe:probe",
    "source": "sources.source:commands",
    "lineage": "sources.lineage:lineage",
    "run": "runs.run:run",
    "replay": "runs.run:replay",
    "reindex": "runs.run:reindex",
    "stop": "runs.stop:stop",
    "status": "runs.status:status",
    "crosswalk": "rules.crosswalk:crosswalk",
    "check": "rules.check:check",
    "test": "rules.test:run_tests",
    "try": "rules.workbench:try_record",
    "impact": "rules.workbench:impact",
    "clean": "rules.clean:clean",
    "replace": "rules.replace:replace",
    "report": "review.report:report",
    "record": "review.record:record",
    "search": "review.search:search",
    "fields": "review.fields:fields",
    "diff": "review.fields:diff",
    "query": "review.query:query",
    "export": "review.export:export",
    "preflight": "review.preflight:preflight",
    "promote": "feeds.promote:promote",
    "rollback": "feeds.promote:rollback",
    "unpublish": "feeds.promote:unpublish",
    "history": "feeds.promote:history",
    "feeds": "feeds.feeds:feeds",
    "visits": "feeds.feeds:visits",
    "compare-feeds": "feeds.compare_feeds:compare_feeds",
    "dpla": "feeds.dpla:commands",
    "serve": "operations.serve:serve",
    "service": "operations.serve:service",
    "doctor": "operations.doctor:doctor",
    "backup": "operations.backup:backup",
    "restore": "operations.backup:restore",
    "user": "operations.user:commands",
    "token": "operations.token:commands",
    "tasks": "operations.tasks:commands",
    "dead-letters": "operations.dead_letters:commands",
}


class _Commands(Mapping[str, "Command"]):
    def __iter__(self) -> Iterator[str]:
        return iter(_PLACES)

    def __len__(self) -> int:
        return len(_PLACES)

    def __getitem__(self, name: str) -> "Command":
        module, _, attribute = _PLACES[name].partition(":")
        defined = getattr(import_module(f"stook.commands.{module}"), attribute)
        parent = typer.Typer(pretty_exceptions_enable=False, rich_markup_mode=None)
        if isinstance(defined, typer.Typer):
            for each in defined.registered_commands:
                each.cls = PlainHelpCommand
            parent.add_typer(defined, name=name)
        else:
            parent.command(name, cls=PlainHelpCommand)(defined)
        return typer.main.get_group(parent).commands[name]


class CommandGroup(SectionedHelpGroup):
    def __init__(self, **settings: object) -> None:
        super().__init__(**settings | {"commands": _Commands()})  # type: ignore[arg-type]
