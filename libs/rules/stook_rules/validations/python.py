"""Runs validations in Python, as Combine has them: each function named `test…` is a rule."""

import inspect
import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from types import FunctionType

from stook_records import Finding, Record
from stook_rules.errors import Place, RecordError, RulesError
from stook_rules.python_scripts import ScriptRecord, explain, load_script
from stook_rules.results import RuleHelp
from stook_rules.verdicts import Verdict
from stook_rules.xml.positions import Positions

_FORM = 'def test_title(record, test_message="Add a title."):'


@dataclass(frozen=True, slots=True)
class _Test:
    name: str
    run: Callable[[ScriptRecord], object]
    message: str
    advice: str


class PythonTests:
    def __init__(self, folder: Path, path: str) -> None:
        self._path = path
        self._tests = [
            _test(name, value, path)
            for name, value in load_script(folder, path).items()
            if name.lower().startswith("test") and inspect.isfunction(value)
        ]
        if not self._tests:
            raise RulesError(f"This file has no tests. A test starts like: {_FORM}", Place(path))

    def check(self, record: Record, parsed: Positions) -> Verdict:
        findings = []
        for test in self._tests:
            try:
                with redirect_stdout(sys.stderr):  # Standard output may be a command's JSON.
                    # Each test has a record of its own, which it may change.
                    message = _failure(test, test.run(ScriptRecord(record.id, record.xml)))
            except (Exception, SystemExit) as error:  # noqa: BLE001
                return RecordError(f"{explain(error, self._path)} (in {test.name})")
            if message:
                findings.append(Finding(self._path, test.name, None, "error", message, "/", None))
        return findings

    def describe(self) -> list[RuleHelp]:
        return [
            RuleHelp(self._path, "", test.name, "error", "/", test.message, test.advice)
            for test in self._tests
        ]


def _failure(test: _Test, result: object) -> str | None:
    if isinstance(result, str):
        return _one_line(result) or test.message
    return None if result else test.message


def _test(name: str, function: FunctionType, path: str) -> _Test:
    place = Place(path, function.__code__.co_firstlineno)
    # Generators and coroutines are always true, so every record would pass.
    if function.__code__.co_flags & (
        inspect.CO_GENERATOR | inspect.CO_COROUTINE | inspect.CO_ASYNC_GENERATOR
    ):
        raise RulesError(f"{name} must return True or False, with no yield or async.", place)
    signature = inspect.signature(function)
    parameter = signature.parameters.get("test_message")
    is_needed = parameter is not None and parameter.default is parameter.empty
    given = parameter.default if parameter and not is_needed else None
    paragraphs = [_one_line(each) for each in (inspect.getdoc(function) or "").split("\n\n")]
    message = _one_line(str(given or "")) or paragraphs.pop(0) or f"The record fails {name}."
    arguments = {"test_message": message} if is_needed else {}
    try:
        signature.bind(None, **arguments)
    except TypeError as error:
        raise RulesError(f"{name} must take a record, like: {_FORM}", place) from error
    return _Test(name, partial(function, **arguments), message, "\n".join(paragraphs))


def _one_line(text: str) -> str:
    """Join text into one line. A lone surrogate, which cannot be stored, becomes a `?`."""
    return " ".join(text.replace("\0", " ").encode(errors="replace").decode().split())
