"""Defines `stook check`, which checks XML files against rules."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, fields
from pathlib import Path
from typing import Annotated, Literal

import typer

from stook.commands import HERE, HubOption, JsonOption, UrlOption
from stook.commands.rules.check_files import FileChecker, FileFinding, files_at, pack
from stook.files import writing
from stook.output.terminal import complain, emit, say
from stook.wiring.connect import connect_anywhere
from stook_rules.results import RuleHelp
from stook_runtime.files.spreadsheets import write_sheet


def check(
    paths: Annotated[
        list[Path] | None, typer.Argument(metavar="FILE...", show_default=False)
    ] = None,
    rules: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="A .sch, .xsd, .py or .toml. May repeat."),
    ] = None,
    rule_set: Annotated[str | None, typer.Option(metavar="NAME", help="One from hub.toml.")] = None,
    phase: Annotated[str | None, typer.Option(metavar="PHASE", help="A Schematron phase.")] = None,
    record: Annotated[
        str | None, typer.Option(metavar="NAME", help="Check each such element by itself.")
    ] = None,
    fixes: Annotated[Path | None, typer.Option(metavar="FILE", help="A list of fixes.")] = None,
    fix: Annotated[Path | None, typer.Option(metavar="DIR", help="Write fixed copies.")] = None,
    form: Annotated[Literal["text", "csv", "svrl"], typer.Option("--format")] = "text",
    explain: Annotated[bool, typer.Option("--explain", help="Say what the rules ask for.")] = False,
    hub: HubOption = HERE,
    url: UrlOption = None,
    json: JsonOption = False,
) -> None:
    """Check XML files, or folders of them, against rules. It needs no hub.

    Example: stook check finding-aids/ --rules ead.sch --fixes fixes.toml --fix fixed/
    """
    if bool(rules) == bool(rule_set):
        raise typer.BadParameter("give either that or --rule-set.", param_hint="--rules")
    if bool(fix) != bool(fixes) or (fixes and not rules):
        raise typer.BadParameter("it goes with --rules FILE and --fixes FILE.", param_hint="--fix")
    files = [] if explain else files_at(paths or [], fix)
    with connect_anywhere(url or hub, needs_hub=bool(rule_set)) as client:
        chosen = (
            client.harvester.workbench.rule_set(rule_set) if rule_set else pack(rules or [], fixes)
        )
        chosen.phase, chosen.record = phase or chosen.phase, record or chosen.record
        if explain:
            _explain(client.validator.describe_rules(chosen), json)
            return
        checker = FileChecker(client, chosen, fix)
        if form == "svrl" and not json:
            checker.write_svrl(files)
        else:
            _show(checker.findings(files), "jsonl" if json else form)
    (say if form == "text" and not json else complain)(checker.summary())
    raise typer.Exit(2 if checker.unreadable else int(bool(checker.severities)))


def _show(findings: Iterator[FileFinding], form: str) -> None:
    if form != "text":
        columns = [each.name for each in fields(FileFinding)]
        with writing(None) as output:
            write_sheet(output, "csv" if form == "csv" else "jsonl", columns, map(asdict, findings))
        return
    for each in findings:
        place = ":".join(str(part) for part in (each.file, each.line) if part)
        say(f"{place}: {each.severity}: {each.message} ({each.rule})")


def _explain(rules: Sequence[RuleHelp], json: bool) -> None:
    for each in rules:
        if json:
            emit(each)
        else:
            say(f"{each.rule} ({each.severity}): {each.message} {each.advice}".rstrip())
