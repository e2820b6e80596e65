"""Checking records against schemas, and turning what fires into findings."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Any, TypeAlias

from lxml import etree

from stook_records.records import Finding
from stook_rules import batching, saxon, xml
from stook_rules.batching import Failure
from stook_rules.errors import RecordError, RulesError
from stook_rules.files import normalize
from stook_rules.schematron.compiler import compile_schemas
from stook_rules.schematron.parsing import parse_schema
from stook_rules.schematron.schema import Schema

Verdict: TypeAlias = list[Finding] | RecordError


class Schematron:
    """A compiled schema."""

    def __init__(self, folder: Path, path: str) -> None:
        self.schema = parse_schema(folder, path)
        self._checker = _Checker(folder, [self.schema])
        if self.schema.is_xpath_1:
            _refuse_unknown_functions(folder, self.schema)

    def check(self, documents: Sequence[str]) -> list[Verdict]:
        """Each record's findings, in the order of the rules, or why it could not be checked."""
        return self._checker.check(documents)[0]


@lru_cache(maxsize=64)
def load_schematron(folder: Path, path: str) -> Schematron:
    """Compile a schema of an unpacked bundle, or raise RulesError."""
    return Schematron(folder.resolve(), normalize(path))


def check_all(folder: Path, paths: Sequence[str], documents: Sequence[str]) -> list[list[Verdict]]:
    """For each path, what its `check` gives. Each record is parsed once for all, if it can be."""
    if checker := _joint_checker(folder, tuple(paths)):
        return checker.check(documents)
    return [load_schematron(folder, path).check(documents) for path in paths]


@lru_cache(maxsize=64)
def _joint_checker(folder: Path, paths: tuple[str, ...]) -> "_Checker | None":
    schemas = [load_schematron(folder, path).schema for path in paths]
    # Keys and functions are global, so those of one schema would show through to the others.
    if len(schemas) < 2 or any(schema.declarations for schema in schemas):
        return None
    return _Checker(folder.resolve(), schemas)


class _Checker:
    """Some schemas, compiled into one driver."""

    def __init__(self, folder: Path, schemas: Sequence[Schema]) -> None:
        self._folder = folder
        self._paths = [schema.path for schema in schemas]
        self._program = compile_schemas(folder, schemas)
        try:
            self._driver = saxon.compile_text(self._program.text)
        except saxon.SaxonError as error:
            problem = saxon.without_folder(error.problem, folder)
            if error.code == "XPST0081":
                problem += '. Declare it with <ns prefix="..." uri="..."/>.'
            raise RulesError(problem, self._program.place(error.line, self._paths[0])) from error

    def check(self, documents: Sequence[str]) -> list[list[Verdict]]:
        def together(positions: Sequence[int], texts: Sequence[str]) -> list[list[Verdict]]:
            values = batching.call(self._driver, texts)
            return [
                self._verdicts(documents[position], value)
                for position, value in zip(positions, values, strict=True)
            ]

        rows = batching.run(documents, together, self._alone)
        return [
            [row if isinstance(row, RecordError) else row[column] for row in rows]
            for column in range(len(self._paths))
        ]

    def _alone(self, document: str, error: saxon.SaxonError) -> list[Verdict]:
        if len(self._paths) == 1:
            return [self._blame(document, self._paths[0], error)]
        return [load_schematron(self._folder, path).check([document])[0] for path in self._paths]

    def _verdicts(self, document: str, value: Failure | list[Any]) -> list[Verdict]:
        if isinstance(value, Failure):
            return [self._blame(document, path, value) for path in self._paths]
        try:
            root = xml.parse(document) if any(value) else None
        except xml.XmlError as error:
            return [batching.not_well_formed(error) for _ in self._paths]
        return [
            self._blame(document, path, Failure.of(fired))
            if isinstance(fired, dict)
            else [self._finding(root, *each) for each in fired]
            for path, fired in zip(self._paths, value, strict=True)
        ]

    def _finding(
        self, root: xml.Element | None, number: int, message: str, location: str, steps: list[int]
    ) -> Finding:
        assertion = self._program.assertions[number]
        return Finding(
            assertion.test.place.file,
            assertion.name,
            assertion.diagnostic,
            assertion.severity,
            " ".join(message.split() or assertion.test.xpath.split()),
            location,
            _line(root, steps),
        )

    def _blame(self, document: str, path: str, error: Failure | saxon.SaxonError) -> RecordError:
        problem = saxon.without_folder(error.problem, self._folder)
        return batching.blame(document, f"{self._program.place(error.line, path)}: {problem}")


def _refuse_unknown_functions(folder: Path, schema: Schema) -> None:
    """Compile without compatibility mode, which puts that error off until a record meets it."""
    program = compile_schemas(folder, [replace(schema, is_xpath_1=False)])
    try:
        saxon.compile_text(program.text)
    except saxon.SaxonError as error:
        if error.code == "XPST0017":
            raise RulesError(error.problem, program.place(error.line, schema.path)) from error


def _line(element: xml.Element | None, steps: Sequence[int]) -> int | None:
    """The line of the element that is reached by taking the nth child element at each step."""
    for step in steps:
        children = () if element is None else element.iterchildren(etree.Element)
        element = next(islice(children, step, None), None)
    return None if element is None else element.sourceline
