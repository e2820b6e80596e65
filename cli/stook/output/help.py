"""What `--help` shows: commands under the manual's headings, and arguments as it writes them."""

from typing import Any

from typer.core import TyperArgument, TyperCommand, TyperGroup, TyperOption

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


class Plain(TyperCommand):
    """Typer would add brackets of its own to an argument's metavar, and name its Python type."""

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return ["[OPTIONS]", *(each.metavar or "" for each in self._arguments)]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        options = (each for each in self.get_params(ctx) if isinstance(each, TyperOption))
        sections = {
            "Arguments": [(each.metavar, each.help) for each in self._arguments if each.help],
            "Options": [row for each in options if (row := each.get_help_record(ctx))],
        }
        for heading in filter(sections.get, sections):
            with formatter.section(heading):
                formatter.write_dl(sections[heading])

    @property
    def _arguments(self) -> list[TyperArgument]:
        return [each for each in self.params if isinstance(each, TyperArgument)]
