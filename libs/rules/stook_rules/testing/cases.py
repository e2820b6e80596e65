"""Reads and runs tests in TOML, each with a record, its rules, and the expected outcome."""

import posixpath
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict, StrictBool, model_validator

from stook_records import Finding, Loss, Record, Rules
from stook_rules.bundles.files import normalize, read
from stook_rules.bundles.toml_lists import Names, read_toml_list
from stook_rules.crosswalk.engine import Owner
from stook_rules.errors import Place, RecordError, RulesError
from stook_rules.results import Result, Status
from stook_rules.steps.apply_fixes import Checker
from stook_rules.steps.gates import GATES, Gate, judge
from stook_rules.testing.results import without_declarations
from stook_rules.transforms import apply_transform
from stook_rules.xml import parsing
from stook_rules.xml.diff import diff_of, is_alike


class _Steps(BaseModel):
    """The keys of a source's [rules] that are lists of files."""

    harvest_filter: Names = ()
    harvest_report: Names = ()
    harvest_fixes: Names = ()
    transform: Names = ()
    transform_filter: Names = ()
    transform_report: Names = ()
    transform_fixes: Names = ()


class _Entry(_Steps):
    model_config = ConfigDict(extra="forbid")

    name: str
    input: str
    expected: str | None = None
    findings: Names = ()
    rejected: StrictBool = False
    pending: str | None = None
    phases: dict[str, str] = {}
    parameters: dict[str, str] = {}
    organization: str = ""

    @model_validator(mode="after")
    def _tests_something(self) -> "_Entry":
        if not any(getattr(self, step) for step in _Steps.model_fields):
            raise ValueError('This test names no rules. Add "transform" or "harvest_filter", say')
        checks = self.harvest_filter + self.harvest_report
        checks += self.transform_filter + self.transform_report
        if not (self.expected or self.rejected or checks):
            raise ValueError('This test expects nothing. Add "expected", the file of the output')
        return self


@dataclass(frozen=True, slots=True)
class Case:
    """One test. Its paths are relative to the rules folder, not to the test file as written."""

    place: Place
    name: str
    rules: Rules
    rule_files: dict[str, Place]
    input: str
    expected: str | None
    findings: tuple[str, ...]
    rejected: bool
    pending: str | None
    organization: str

    @property
    def samples(self) -> dict[str, Place]:
        """A pending case may name files that are still to be written."""
        paths = filter(None, (self.input, self.expected))
        return dict.fromkeys(paths, self.place) if self.pending is None else {}


def read_cases(folder: Path, path: str) -> list[Case]:
    return [_case(entry, place) for entry, place in read_toml_list(folder, path, "test", _Entry)]


def _case(entry: _Entry, place: Place) -> Case:
    def locate(path: str) -> str:
        return normalize(posixpath.join(posixpath.dirname(place.file), normalize(path)))

    steps: dict[str, Any] = {
        step: tuple(map(locate, getattr(entry, step))) for step in _Steps.model_fields
    }
    files = {path: place for paths in steps.values() for path in paths}
    for path in entry.phases:
        if locate(path) not in files:
            raise RulesError(f'"phases" names {path}, which is not among the test\'s rules.', place)
    phases = {locate(path): phase for path, phase in entry.phases.items()}
    return Case(
        place,
        entry.name,
        Rules("", phases=phases, parameters=entry.parameters, **steps),
        files if entry.pending is None else {},
        locate(entry.input),
        locate(entry.expected) if entry.expected else None,
        entry.findings,
        entry.rejected,
        entry.pending,
        entry.organization,
    )


@dataclass(slots=True)
class _CaseRun:
    """A record on its way through the rules. `output` is None if the transforms gave none."""

    folder: Path
    rules: Rules
    output: str | None
    findings: list[Finding] = field(default_factory=list)
    rejection: str | None = None
    errors: list[str] = field(default_factory=list)

    @property
    def record(self) -> list[Record]:
        """Empty once the record is lost.

        Later rules still run on that, to report their mistakes.
        """
        is_lost = self.rejection or self.errors
        return [Record("test", self.output)] if self.output and not is_lost else []

    def check(self, gate: Gate) -> None:
        rules = self.rules
        checker = Checker(
            self.folder, gate.validations(rules), gate.fixes(rules), rules.phases, rules.parameters
        )
        for checked in checker.check(self.record):
            self.output = checked.record.xml
            self.findings += checked.findings
            self.errors += filter(None, [checked.fix_error, *checked.errors.values()])
            if isinstance(loss := judge(checked, gate, rules), Loss):
                self.rejection = loss.reason

    def transform(self, path: str, owner: Owner) -> None:
        outputs = apply_transform(self.folder, path, self.record, self.rules.parameters, owner)
        self.output = None
        for output in outputs:
            if isinstance(output, RecordError):
                self.errors.append(output.reason)
            elif output is None:
                self.rejection = f"{path} gave no output."
            else:
                self.output = output


def run_case(folder: Path, case: Case) -> list[Result]:
    """Run a case, and return its one result in a list. Only a worker process may call this."""
    file, line = case.place.file, case.place.line
    if case.pending is not None:
        return [Result(file, line, case.name, "pending", case.pending)]
    expected = _sample(folder, case.expected) if case.expected else None
    run = _CaseRun(folder, case.rules, _sample(folder, case.input))
    before, after = GATES
    run.check(before)
    for path in case.rules.transform:
        run.transform(path, Owner("test", case.organization))
    run.check(after)

    problems, diff = run.errors or list(_mismatches(case, run)), ""
    if expected and run.output and not is_alike(expected, run.output):
        problems.append(f"The output is not that of {case.expected}.")
        diff = without_declarations(diff_of(expected, run.output))
    status: Status = "failed" if problems else "passed"
    return [Result(file, line, case.name, status, "\n".join(problems), diff)]


def _mismatches(case: Case, run: _CaseRun) -> Iterator[str]:
    for wanted in case.findings:
        if not any(wanted in finding.ids for finding in run.findings):
            yield f'The finding "{wanted}" was expected, and did not come.'
    for finding in run.findings:
        if set(finding.ids).isdisjoint(case.findings):
            yield f'The finding "{finding.rule}" was not expected: {finding.message}'
    if case.rejected and not run.rejection:
        yield "The record should have been rejected, and was not."
    elif run.rejection and not case.rejected:
        yield f"The record was rejected, and the test lacks `rejected = true`: {run.rejection}"
    elif case.expected and not run.output:
        yield f"There is no output to compare with {case.expected}: {run.rejection}"


def _sample(folder: Path, path: str) -> str:
    try:
        return parsing.serialize(parsing.parse(read(folder, path)))
    except parsing.XmlError as error:
        problem = f"This is not well-formed XML: {error.problem}"
        raise RulesError(problem, Place(path, error.line)) from error
