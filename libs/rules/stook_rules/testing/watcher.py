"""Detects which tests must run again because their files have changed."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from stook_rules.bundles.ad_hoc import collect_around
from stook_rules.errors import RulesError
from stook_rules.testing.runner import collect_tests


class Watcher:
    """Listing a test's files is slow, so it is done again only when one of them is touched."""

    def __init__(self) -> None:
        self._stamps: dict[Path, dict[Path, tuple[int, int] | None]] = {}
        self._versions: dict[Path, str] = {}

    def changed(self, tests: Sequence[Path]) -> list[Path]:
        """The tests that are new, or whose files have changed since the last call."""
        before = self._versions
        self._versions = {
            test: before[test] if test in before and self._is_untouched(test) else self._look(test)
            for test in tests
        }
        return [test for test in tests if self._versions[test] != before.get(test)]

    def _is_untouched(self, test: Path) -> bool:
        stamps = self._stamps.get(test)
        return stamps is not None and all(_stamp(file) == was for file, was in stamps.items())

    def _look(self, test: Path) -> str:
        known = {file: _stamp(file) for file in self._stamps.pop(test, ())}
        try:
            bundle, [path] = collect_around([test], collect_tests)
        except RulesError as error:  # With no list of files to watch, this is tried every time.
            return str(error)
        root = test.resolve().parents[path.count("/")]
        # A stamp from before the reading cannot hide an edit that was made during it.
        needed = (root / each for each in bundle.files)
        self._stamps[test] = {file: known.get(file) for file in needed}
        return bundle.name


def _stamp(file: Path) -> tuple[int, int] | None:
    with suppress(OSError):
        status = file.stat()
        return status.st_mtime_ns, status.st_size
    return None
