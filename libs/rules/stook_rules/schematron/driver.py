"""Runs compiled schemas on Saxon, and traces its errors back to the rules."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

from stook_rules.errors import RecordError, RulesError
from stook_rules.saxon import batching, engine
from stook_rules.saxon.batching import Failure
from stook_rules.schematron.compiler import compile_schemas
from stook_rules.schematron.schema import Schema

Events: TypeAlias = list[list[Any]]  # The compiler says what an event holds.

_NOWHERE = Path("/stook-rules").resolve()


class SchematronDriver:
    """Some schemas, compiled into one stylesheet. Making one raises `RulesError`.

    Schemas that read no file need no folder, and are then compiled once for all bundles.
    """

    def __init__(
        self, folder: Path | None, schemas: Sequence[Schema], *, for_svrl: bool = False
    ) -> None:
        self.folder = folder or _NOWHERE
        self.paths = [schema.path for schema in schemas]
        self.program = compile_schemas(self.folder, schemas, for_svrl=for_svrl)
        try:
            text = self.program.text
            self._executable = (
                engine.compile_text(text, folder) if folder else engine.compile_shared(text)
            )
        except engine.SaxonError as error:
            problem = engine.without_folder(error.problem, self.folder)
            if error.code == "XPST0081":
                problem += '. Declare it with <ns prefix="..." uri="..."/>.'
            raise RulesError(problem, self.program.place(error.line, self.paths[0])) from error

    def run(self, documents: Sequence[str]) -> list[list[Events | RecordError] | RecordError]:
        """For each record, what each schema gave; or else the error that stopped them all."""

        def together(_: Sequence[int], texts: Sequence[str]) -> list[Any]:
            return batching.call(self._executable, texts)

        values = batching.run(documents, together, lambda _, error: error)
        return [self._row(*each) for each in zip(documents, values, strict=True)]

    def _row(self, document: str, value: Any) -> list[Events | RecordError] | RecordError:
        if isinstance(value, RecordError):
            return value
        if isinstance(value, Failure | engine.SaxonError):
            return self._record_error(document, self.paths[0], value)
        return [
            self._record_error(document, path, Failure.of(events))
            if isinstance(events, dict)
            else events
            for path, events in zip(self.paths, value, strict=True)
        ]

    def _record_error(
        self, document: str, path: str, error: Failure | engine.SaxonError
    ) -> RecordError:
        problem = engine.without_folder(error.problem, self.folder)
        return batching.record_error(document, f"{self.program.place(error.line, path)}: {problem}")


def refuse_unknown_functions(folder: Path, schema: Schema) -> None:
    """Raise for an unknown function now. Compatibility mode would wait until a record calls it."""
    program = compile_schemas(folder, [replace(schema, is_xpath_1=False)])
    try:
        engine.compile_text(program.text, folder)
    except engine.SaxonError as error:
        if error.code == "XPST0017":
            raise RulesError(error.problem, program.place(error.line, schema.path)) from error
