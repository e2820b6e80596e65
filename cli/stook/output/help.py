"""Formats `--help`, with the same headings and argument names as the manual."""

from typing import TYPE_CHECKING

from typer.core import TyperArgument, TyperCommand, TyperGroup, TyperOption

if TYPE_CHECKING:
    from typer._click import Context, HelpFormatter

SECTIONS = {
    "Hubs and sources": "demo init import probe source lineage",
    "Runs": "run replay reindex stop status",
    "Rules": "crosswalk check test try impact clean replace",
    "Review": "report record search fields diff query export preflight",
    "Feeds": "promote rollback unpublish history feeds visits compare-feeds dpla",
    "Operations": "serve service doctor backup restore user token tasks dead-letters",
}

_LONGEST_SUMMARY = 200  # Characters enough for any command's first sentence.


class SectionedHelpGroup(TyperGroup):
    def format_commands(self, ctx: "Context", formatter: "HelpFormatter") -> None:
        for heading, names in SECTIONS.items():
            rows = [
                (n, self.commands[n].get_short_help_str(_LONGEST_SUMMARY)) for n in names.split()
            ]
            with formatter.section(heading):
                formatter.write_dl(rows)


class PlainHelpCommand(TyperCommand):
    """Shows an argument's metavar as it is, without Typer's brackets and Python type."""

    def collect_usage_pieces(self, ctx: "Context") -> list[str]:
        return ["[OPTIONS]", *(each.metavar or "" for each in self._arguments)]

    def format_options(self, ctx: "Context", formatter: "HelpFormatter") -> None:
        options = (each for each in self.get_params(ctx) if isinstance(each, TyperOption))
        sections = {
            "Arguments": [(each.metavar or "", each.help) for each in self._arguments if each.help],
            "Options": [row for each in options if (row := each.get_help_record(ctx))],
        }
        for heading in filter(sections.get, sections):
            with formatter.section(heading):
                formatter.write_dl(sections[heading])

    @property
    def _arguments(self) -> list[TyperArgument]:
        return [each for each in self.params if isinstance(each, TyperArgument)]
