"""Defines `stook test`, which runs the tests of rules."""

from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from stook.commands import HERE, JsonOption


def run_tests(
    paths: Annotated[
        list[Path] | None,
        typer.Argument(metavar="[PATH]...", help="Test files, or folders to search for them."),
    ] = None,
    junit: Annotated[Path | None, typer.Option(metavar="FILE", help="Write JUnit XML.")] = None,
    html: Annotated[Path | None, typer.Option(metavar="FILE", help="Write a web page.")] = None,
    watch: Annotated[
        bool, typer.Option("--watch", help="Run a test again whenever one of its files changes.")
    ] = False,
    json: JsonOption = False,
) -> None:
    """Test rules with *.xspec and *.test.toml files. It needs no hub.

    Example: stook test tests --junit results.xml
    """
    from stook.commands.rules.test_output import TestRunner

    with closing(TestRunner(paths or [HERE], junit, html, json)) as runner:
        totals = runner.watch() if watch else runner.run()
    raise typer.Exit(2 if totals.errors else 1 if totals.failed else 0)
