"""The list of commands in `stook --help`, under the headings that the manual has."""

from typing import Any

from typer.core import TyperGroup

SECTIONS = {
    "Hubs and sources": "demo init import probe source lineage",
    "Runs": "run replay reindex stop status",
    "Rules": "check test try impact",
    "Review": "report record search fields diff query export preflight",
    "Feeds": "promote rollback unpublish history feeds visits compare-feeds dpla",
    "Operations": "serve service doctor backup restore user token tasks dead-letters",
}

_WHOLE = 200  # Characters enough for any command's first sentence.


class Sectioned(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        for heading, names in SECTIONS.items():
            rows = [(n, self.commands[n].get_short_help_str(_WHOLE)) for n in names.split()]
            with formatter.section(heading):
                formatter.write_dl(rows)
