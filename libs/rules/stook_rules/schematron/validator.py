"""Checks records against schemas, and turns the assertions that fire into findings."""

from collections.abc import Mapping, Sequence
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

from stook_records.records import Finding
from stook_rules.bundles.files import normalize
from stook_rules.errors import RecordError
from stook_rules.results import RuleHelp
from stook_rules.saxon import batching, engine
from stook_rules.schematron.driver import Events, SchematronDriver, refuse_unknown_functions
from stook_rules.schematron.lxml_fast_path import FastPath, fast_path_of
from stook_rules.schematron.parser import parse_schema
from stook_rules.schematron.rule_help import explain_schema
from stook_rules.schematron.schema import Assertion
from stook_rules.schematron.svrl import report_of_events
from stook_rules.verdicts import Verdict
from stook_rules.xml.parsing import XmlError
from stook_rules.xml.positions import Parse, Positions

_LONGEST_FOR_LXML = 32_000  # libxml2's time for a union grows with the square of the nodes.


class Schematron:
    """A schema, compiled for one phase."""

    def __init__(self, folder: Path, path: str, phase: str | None) -> None:
        self._folder = folder
        self.schema = parse_schema(folder, path, phase)
        self.fast_path = fast_path_of(self.schema)
        is_plain = self.fast_path and self.fast_path.is_whole
        self._driver = SchematronDriver(None if is_plain else folder, [self.schema])
        if self.schema.is_xpath_1 and not is_plain:
            refuse_unknown_functions(folder, self.schema)

    def check(self, documents: Sequence[str], parse: Parse = Positions) -> list[Verdict]:
        """Each record's findings, in the order of the rules, or why it could not be checked."""
        rows = _rows(self._driver, documents, parse)
        return [row if isinstance(row, RecordError) else row[0] for row in rows]

    def svrl(self, document: str) -> str | RecordError:
        [row] = self._svrl_driver.run([document])
        events = row if isinstance(row, RecordError) else row[0]
        if isinstance(events, RecordError):
            return events
        return report_of_events(self.schema, self._svrl_driver.program.parts, events)

    def describe(self) -> list[RuleHelp]:
        return list(explain_schema(self.schema))

    @cached_property
    def _svrl_driver(self) -> SchematronDriver:
        return SchematronDriver(self._folder, [self.schema], for_svrl=True)


def load_schematron(folder: Path, path: str, phase: str | None = None) -> Schematron:
    """Compile a schema of an unpacked bundle, or raise RulesError."""
    return _load(folder, normalize(path), phase)


@lru_cache(maxsize=64)
def _load(folder: Path, path: str, phase: str | None) -> Schematron:
    return Schematron(folder.resolve(), path, phase)


def check_all(
    folder: Path,
    paths: Sequence[str],
    documents: Sequence[str],
    phases: Mapping[str, str] | None = None,
    parse: Parse = Positions,
) -> list[list[Verdict]]:
    """Check the records against each schema. Where possible, a record is parsed only once."""
    schematrons = tuple(load_schematron(folder, path, (phases or {}).get(path)) for path in paths)
    fast_paths = {each: each.fast_path for each in schematrons if each.fast_path}
    if fast_paths and fast_paths.keys() == set(schematrons):
        verdicts = _check_with_lxml(fast_paths, documents, parse)
        return [verdicts[each] for each in schematrons]
    driver = _joint_driver(folder, schematrons)
    if driver is None:
        return [each.check(documents, parse) for each in schematrons]
    # What stops the joint driver may be the fault of only one schema.
    rows = [
        [each.check([document])[0] for each in schematrons] if isinstance(row, RecordError) else row
        for document, row in zip(documents, _rows(driver, documents, parse), strict=True)
    ]
    return [[row[column] for row in rows] for column in range(len(paths))]


def _check_with_lxml(
    fast_paths: Mapping[Schematron, FastPath], documents: Sequence[str], parse: Parse
) -> dict[Schematron, list[Verdict]]:
    by_lxml: dict[Schematron, list[Verdict | None]] = {each: [] for each in fast_paths}
    for document in documents:
        try:
            record = parse(document) if len(document) <= _LONGEST_FOR_LXML else None
        except XmlError:
            record = None
        for each, column in by_lxml.items():
            column.append(fast_paths[each].check(record) if record else None)
    verdicts = {}
    for each, column in by_lxml.items():
        left = [text for text, verdict in zip(documents, column, strict=True) if verdict is None]
        by_saxon = iter(each.check(left, parse))
        verdicts[each] = [next(by_saxon) if verdict is None else verdict for verdict in column]
    return verdicts


@lru_cache(maxsize=64)
def _joint_driver(folder: Path, schematrons: tuple[Schematron, ...]) -> SchematronDriver | None:
    schemas = [each.schema for each in schematrons]
    # Keys and functions are global, so those of one schema would show through to the others.
    if len(schemas) < 2 or any(schema.declarations for schema in schemas):
        return None
    return SchematronDriver(folder.resolve(), schemas)


def _rows(
    driver: SchematronDriver, documents: Sequence[str], parse: Parse
) -> list[list[Verdict] | RecordError]:
    return [
        row if isinstance(row, RecordError) else _verdicts(driver, document, row, parse)
        for document, row in zip(documents, driver.run(documents), strict=True)
    ]


def _verdicts(
    driver: SchematronDriver, document: str, row: Sequence[Events | RecordError], parse: Parse
) -> list[Verdict] | RecordError:
    if not any(row):
        return [[] for _ in row]
    try:
        record = parse(document)
    except XmlError as error:
        return batching.not_well_formed(error)
    return [
        events if isinstance(events, RecordError) else [_finding(driver, record, e) for e in events]
        for events in row
    ]


def _finding(driver: SchematronDriver, record: Positions, event: list[Any]) -> Finding:
    number, texts, steps, rest = event
    assertion = driver.program.parts[number]
    assert isinstance(assertion, Assertion)
    if steps is None:
        location, line = engine.without_folder(rest, driver.folder), None
    else:
        element = record.at(steps[1:])
        location = (record.location(element) if steps else "") + rest or "/"
        line = record.line(element)
    return assertion.finding(texts, location, line)
