"""Validates records with a file of any kind. A file's name tells its kind."""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from pathlib import Path, PurePosixPath
from typing import Protocol

from stook_records import Record
from stook_rules.bundles.files import normalize
from stook_rules.errors import Place, RecordError, RulesError
from stook_rules.results import RuleHelp
from stook_rules.saxon.batching import not_well_formed
from stook_rules.schematron import check_all, load_schematron
from stook_rules.schematron.schema import ALL_PATTERNS, DEFAULT_PHASE
from stook_rules.schematron.svrl import report_of_findings
from stook_rules.validations.python import PythonTests
from stook_rules.validations.queries import FieldQueries
from stook_rules.validations.xsd import XmlSchema
from stook_rules.verdicts import Verdict
from stook_rules.xml.parsing import XmlError
from stook_rules.xml.positions import Parse, Positions

__all__ = ["RuleHelp", "Verdict", "describe", "svrl", "validate"]


class _Validation(Protocol):
    """Checks one record at a time. It must not change `parsed`, which all validations share."""

    def check(self, record: Record, parsed: Positions) -> Verdict: ...

    def describe(self) -> list[RuleHelp]: ...


_KINDS: dict[str, Callable[[Path, str], _Validation]] = {
    ".xsd": XmlSchema,
    ".py": PythonTests,
    ".toml": FieldQueries,
}


def validate(
    folder: Path,
    paths: Sequence[str],
    records: Sequence[Record],
    phases: Mapping[str, str],
    parse: Parse = Positions,
) -> list[list[Verdict]]:
    """For each path, each record's verdict. Even with no records, a mistake raises `RulesError`."""
    others = {path: each for path in paths if (each := _load(folder, path, phases.get(path)))}
    schematrons = [path for path in paths if path not in others]
    columns = check_all(folder, schematrons, [record.xml for record in records], phases, parse)
    verdicts = dict(zip(schematrons, columns, strict=True))
    if others:
        rows = [_check(list(others.values()), record, parse) for record in records]
        verdicts |= {path: [row[number] for row in rows] for number, path in enumerate(others)}
    return [verdicts[path] for path in paths]


def svrl(folder: Path, path: str, record: Record, phase: str | None = None) -> str | RecordError:
    """A record's SVRL report, with no XML declaration. Raises `RulesError`."""
    validation = _load(folder, path, phase)
    if validation is None:
        return load_schematron(folder, path, phase).svrl(record.xml)
    [verdict] = _check([validation], record, Positions)
    return verdict if isinstance(verdict, RecordError) else report_of_findings(path, verdict)


def describe(folder: Path, path: str, phase: str | None = None) -> list[RuleHelp]:
    """What a file's rules ask for, in their order. Raises `RulesError`."""
    return (_load(folder, path, phase) or load_schematron(folder, path, phase)).describe()


@lru_cache(maxsize=64)
def _load(folder: Path, path: str, phase: str | None) -> _Validation | None:
    """None for a Schematron, whose file may have any other name."""
    kind = _KINDS.get(PurePosixPath(path).suffix)
    if kind and phase not in (None, ALL_PATTERNS, DEFAULT_PHASE):
        raise RulesError(f'There is no phase "{phase}". Only Schematron has phases.', Place(path))
    return kind(folder, normalize(path)) if kind else None


def _check(validations: Sequence[_Validation], record: Record, parse: Parse) -> list[Verdict]:
    try:
        parsed = parse(record.xml)
    except XmlError as error:
        return [not_well_formed(error) for _ in validations]
    return [each.check(record, parsed) for each in validations]
