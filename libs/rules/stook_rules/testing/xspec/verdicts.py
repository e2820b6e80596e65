"""Runs an XSpec file, and turns each verdict into a result."""

from pathlib import Path
from typing import Any

from stook_records import Record
from stook_rules.errors import RecordError
from stook_rules.results import Result, Status
from stook_rules.saxon.batching import Failure
from stook_rules.testing.xspec import display, reports
from stook_rules.testing.xspec.driver import XspecDriver
from stook_rules.testing.xspec.reader import read_description
from stook_rules.testing.xspec.scenarios import Expectation
from stook_rules.testing.xspec.vocabulary import XspecNode
from stook_rules.validations import svrl


def run_xspec(folder: Path, path: str) -> list[Result]:
    """A result for each expectation. Only a worker process may call this."""
    description = read_description(folder, path)
    driver = XspecDriver(folder, description)
    given = driver.call()
    checked: dict[str, str | RecordError] = {}
    if description.schematron:
        for key, record in given.items():
            if str(key).startswith("r"):
                phase = given.get("phase") or None
                checked[str(key)] = svrl(
                    folder, description.schematron, Record("test", record), phase
                )
        given = driver.call({key: each for key, each in checked.items() if isinstance(each, str)})

    results = []
    for number, scenario in enumerate(description.scenarios):
        report = checked.get(f"r{number}")
        for expectation in scenario.expectations:
            if expectation.pending is None:
                verdict = given.get(f"s{number}") or given[expectation.number]
                message, details = _fault(expectation.node, verdict, report, driver)
                status: Status = "failed" if message else "passed"
            else:
                status, message, details = "pending", expectation.pending, ""
            node = expectation.node
            name = " > ".join(filter(None, (*scenario.labels, _title(expectation))))
            if node.file != path:
                name += f" ({node.place})"
            line = node.place.line if node.file == path else None
            results.append(Result(path, line, name, status, message, details))
    return results


def _title(expectation: Expectation) -> str:
    node = expectation.node
    words = [node.kind.removeprefix("expect-"), node.get("id"), node.get("location")]
    return node.label or " ".join(filter(None, words))


def _fault(
    node: XspecNode, verdict: Any, report: str | RecordError | None, driver: XspecDriver
) -> tuple[str, str]:
    """A message and its details, which are empty if the expectation is met."""
    if isinstance(report, RecordError):
        return report.reason, ""
    if isinstance(verdict, Failure):
        return driver.explain(verdict), ""
    if report and node.kind != "expect":
        return reports.fault(node, report, verdict)
    if not verdict:
        return "", ""
    if "expected" in verdict:
        return "The result is not as expected.", display.diff(
            verdict["expected"], verdict["actual"]
        )
    test = " ".join((node.get("test") or "").split())
    problem = f"The test is false: {test}"
    if "mistyped" in verdict:
        problem = f"The result is not of the type {node.get('result-type')}."
    return problem, display.listing(verdict["actual"])
