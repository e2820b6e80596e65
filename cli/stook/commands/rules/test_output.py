"""Runs the tests for `stook test`, prints their results and writes its reports."""

import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict
from itertools import groupby
from pathlib import Path
from textwrap import indent

from stook.files import writing
from stook.output.terminal import complain, emit, say, tell
from stook_records.errors import InvalidError
from stook_rules.errors import Place
from stook_rules.results import Result
from stook_rules.testing import Totals, find_tests, run_ad_hoc_tests
from stook_rules.testing.reports import as_html, as_junit
from stook_rules.testing.watcher import Watcher
from stook_runtime.process.workers import Workers
from stook_runtime.settings import read_settings

_WATCH_SECONDS = 0.5


class TestRunner:
    def __init__(
        self, paths: Sequence[Path], junit: Path | None, html: Path | None, as_json: bool
    ) -> None:
        self._paths = paths
        self._reports = ((junit, as_junit), (html, as_html))
        self._as_json = as_json
        self._latest: dict[str, list[Result]] = {}
        self._totals = Totals.of([])
        settings = read_settings()
        self._workers = Workers(
            settings.workers, settings.worker_seconds, settings.worker_megabytes
        )

    def run(self) -> Totals:
        files = self._files()
        self._run(files, files)
        if self._totals == Totals.of([]):
            raise InvalidError(
                f"There are no tests in {', '.join(str(each.resolve()) for each in self._paths)}. "
                "A test file's name ends in .xspec or .test.toml."
            )
        return self._totals

    def watch(self) -> Totals:
        """Reruns changed tests until Ctrl-C. Totals and reports cover each file's last run."""
        watcher, files = Watcher(), self._files()
        watcher.changed(files)
        self.run()
        complain("Watching for changes. Press Ctrl-C to stop.")
        with suppress(KeyboardInterrupt):
            while True:
                time.sleep(_WATCH_SECONDS)
                before, files = files, self._files()
                if (changed := watcher.changed(files)) or files != before:
                    self._run(changed, files)
        return self._totals

    def close(self) -> None:
        self._workers.close()

    def _files(self) -> list[Path]:
        files: dict[Path, Path] = {}
        for path in self._paths:
            for file in [path / each for each in find_tests(path)] if path.is_dir() else [path]:
                files.setdefault(file.resolve(), file)
        return list(files.values())

    def _run(self, chosen: Sequence[Path], files: Sequence[Path]) -> None:
        for each in chosen:
            self._latest[str(each)] = []
        coming = run_ad_hoc_tests(chosen, self._workers.call, self._workers.count)
        for file, own in groupby(coming, lambda result: result.file):
            self._latest[file] = list(own)
            self._show(file, self._latest[file])
        results = [result for file in files for result in self._latest[str(file)]]
        for path, render in self._reports:
            if path and results:
                with writing(path) as report:
                    report.write(render(results))
        self._totals = Totals.of(results)
        if results:
            tell(asdict(self._totals), f"\n{self._totals}", self._as_json)

    def _show(self, file: str, results: Sequence[Result]) -> None:
        if self._as_json:
            for result in results:
                emit(asdict(result))
            return
        say(f"{file}: {Totals.of(results)}")
        for result in results:
            if result.status != "passed":
                say(f"  {result.status.upper()} {Place(file, result.line)}: {result.name}")
                is_diff = any(line.startswith(("-", "+")) for line in result.details.split("\n"))
                legend = "(- expected, + came instead)" if is_diff else ""
                for text in filter(None, (result.message, legend, result.details)):
                    say(indent(text, "    "))
