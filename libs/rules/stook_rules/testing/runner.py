"""Finds test files and runs each in its own bundle, as a run does with its rules."""

import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

from stook_records import Bundle
from stook_records.errors import OutageError, StookError
from stook_rules.bundles.ad_hoc import collect_around
from stook_rules.bundles.files import files_under, normalize, read
from stook_rules.bundles.pack import collect
from stook_rules.bundles.unpack import unpack
from stook_rules.errors import Place, RulesError
from stook_rules.results import Result
from stook_rules.testing.cases import read_cases, run_case
from stook_rules.testing.xspec.reader import Description, read_description
from stook_rules.testing.xspec.verdicts import run_xspec

# Runs a function on an argument in a worker process, as `Workers.call` does.
Call: TypeAlias = Callable[[Callable[[Any], Any], Any], Any]
# Gives a test's bundle, and its path in it.
_Pack: TypeAlias = Callable[[str], tuple[Bundle, list[str]]]

ENDINGS = (".xspec", ".test.toml")


def find_tests(folder: Path) -> list[str]:
    """The paths of the test files in a folder, at any depth, hidden folders apart."""
    return [path for path in files_under(folder, ".") if path.lower().endswith(ENDINGS)]


def collect_tests(folder: Path, paths: Sequence[str]) -> Bundle:
    """The test files with their samples and rules, and all that those need, or `RulesError`."""
    files: dict[str, bytes] = {}
    rules: dict[str, Place] = {}
    for path in map(normalize, paths):
        files[path] = read(folder, path)
        tests = read_cases(folder, path) if _is_toml(path) else [read_description(folder, path)]
        for test in tests:
            rules |= test.rule_files
            files |= _contents(folder, test.rule_files | test.samples)
            if isinstance(test, Description):
                files |= _contents(folder, test.lookups(folder))
    return Bundle(dict(sorted((files | dict(collect(folder, list(rules)).files)).items())))


def _contents(folder: Path, wanted: Mapping[str, Place]) -> dict[str, bytes]:
    return {path: read(folder, path, place) for path, place in wanted.items()}


def run_tests(folder: Path, paths: Sequence[str], call: Call, at_once: int = 1) -> Iterator[Result]:
    """The results of test files in a folder, in order. They read nothing outside it."""
    return _run_all(paths, lambda path: (collect_tests(folder, [path]), [path]), call, at_once)


def run_ad_hoc_tests(files: Sequence[Path], call: Call, at_once: int = 1) -> Iterator[Result]:
    """Run test files named on a command line, whose rules may be in folders above them."""
    names = list(map(str, files))
    return _run_all(names, lambda name: collect_around([Path(name)], collect_tests), call, at_once)


def _run_all(names: Sequence[str], pack: _Pack, call: Call, at_once: int) -> Iterator[Result]:
    threads = ThreadPoolExecutor(at_once)
    try:
        for results in threads.map(partial(_run_file, pack, call), names):
            yield from results
    finally:  # After an interruption, a thread may wait for a worker that has yet to be ended.
        threads.shutdown(wait=False, cancel_futures=True)


def _run_file(pack: _Pack, call: Call, name: str) -> list[Result]:
    try:
        bundle, [path] = pack(name)
        with tempfile.TemporaryDirectory(prefix="stook-") as temporary:
            results = _run_bundled(unpack(bundle, Path(temporary).resolve()), normalize(path), call)
    except RulesError as error:
        return [Result(name, None, "The file cannot be run", "error", str(error))]
    return [replace(result, file=name) for result in results]


def _run_bundled(folder: Path, path: str, call: Call) -> list[Result]:
    if not _is_toml(path):
        return _attempt(call, partial(run_xspec, folder), path, Place(path), "The whole file")
    return [
        result
        for case in read_cases(folder, path)
        for result in _attempt(call, partial(run_case, folder), case, case.place, case.name)
    ]


def _attempt(
    call: Call, run: Callable[[Any], list[Result]], test: object, place: Place, name: str
) -> list[Result]:
    try:
        results: list[Result] = call(run, test)
    except (RulesError, OutageError):
        raise
    except StookError as error:  # Such as a worker that was lost to an endless loop.
        return [Result(place.file, place.line, name, "failed", str(error))]
    return results


def _is_toml(path: str) -> bool:
    return path.lower().endswith(".toml")
