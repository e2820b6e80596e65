"""Runs a compiled XSpec file on Saxon, and reports its errors at lines of the user's files."""

import json
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from stook_rules.bundles.files import SCHEMATRON, files_under, with_includes
from stook_rules.errors import Place, RulesError
from stook_rules.saxon import engine
from stook_rules.saxon.batching import Failure
from stook_rules.testing.xspec.compiler import FUNCTION, compile_lines
from stook_rules.testing.xspec.reader import Description

_NO_CONTEXT_ITEM = "XPDY0002"


class XspecDriver:
    def __init__(self, folder: Path, description: Description) -> None:
        self._folder = folder
        self._file = description.root.file
        self._lines = compile_lines(folder, description, _prefixes(folder, description.schematron))
        try:
            self._executable = engine.compile_text(
                "\n".join(line.text for line in self._lines), folder
            )
        except engine.SaxonError as error:
            raise self._mistake(error) from error

    def call(self, reports: dict[str, str] | None = None) -> dict[int | str, Any]:
        """The compiler's pairs, with each caught error as a `Failure`."""
        try:
            with engine.calling() as processor:
                argument = processor.make_string_value(
                    json.dumps(reports), encoding=engine.ENCODING
                )
                reply = self._executable.call_function_returning_value(FUNCTION, [argument])
                pairs = json.loads(str(reply.head))
        except engine.SaxonError as error:  # xsl:try catches no error of a global variable.
            raise self._mistake(error) from error
        return {
            key: Failure.of(value) if isinstance(value, dict) and "problem" in value else value
            for key, value in pairs
        }

    def explain(self, failure: Failure) -> str:
        problem = engine.without_folder(failure.problem, self._folder)
        path = unquote(engine.without_folder(failure.module, self._folder))
        if path != self._file and path in files_under(self._folder, "."):
            return f"{Place(path, failure.line)}: {problem}"
        if failure.code == _NO_CONTEXT_ITEM:
            return f"{problem}. The rules may have given no output, which a test sees in $x:result."
        return problem

    def _mistake(self, error: engine.SaxonError) -> RulesError:
        path = error.file_name or self._file
        if path != self._file and path in files_under(self._folder, "."):
            place = Place(path, error.line)
        else:
            line = self._lines[error.line - 1 : error.line] if error.line else []
            place = (line[0].place if line else None) or Place(self._file)
        return RulesError(engine.without_folder(error.problem, self._folder), place)


def _prefixes(folder: Path, schematron: str | None) -> dict[str | None, str]:
    files = with_includes(folder, schematron) if schematron else []
    tags = [f"{{{namespace}}}ns" for namespace in SCHEMATRON]
    return {e.get("prefix"): e.get("uri", "") for file in files for e in file.root.iter(*tags)}
