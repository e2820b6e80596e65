"""Finds the files for `stook check`, and sends them to the validator."""

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import get_args

from stook.files import reading, writing
from stook_client.client import Client
from stook_records.errors import InvalidError
from stook_records.limits import RECORD_BYTES
from stook_records.records import Severity
from stook_records.wording import count
from stook_rules.results import Review
from stook_rules.rule_set import RuleSet
from stook_runtime.chunks import parallel_map


@dataclass(frozen=True, slots=True)
class File:
    """`name` is its path under the folder for fixed copies."""

    path: Path
    name: Path


@dataclass(frozen=True, slots=True)
class FileFinding:
    """A finding in the checked `file`. `rules` is the file that holds the rule."""

    file: str
    rule: str
    diagnostic: str | None
    severity: Severity
    message: str
    location: str | None
    line: int | None
    rules: str | None


def files_at(paths: Sequence[Path], copies: Path | None) -> list[File]:
    files = []
    for path in paths:
        inside = sorted(each.relative_to(path) for each in path.rglob("*.[xX][mM][lL]"))
        shown = [
            each for each in inside if not any(p.startswith((".", "__MACOSX")) for p in each.parts)
        ]
        if path.is_dir() and not shown:
            raise InvalidError(f"The folder {path} has no .xml files.")
        files += [File(path / each, each) for each in shown] or [File(path, Path(path.name))]
    if not files:
        raise InvalidError("Name the files or folders to check.")
    if copies:
        taken = Counter(
            [*(e.path.resolve() for e in files), *((copies / e.name).resolve() for e in files)]
        )
        for each in files:
            if taken[(copies / each.name).resolve()] > 1:
                raise InvalidError(
                    f"The copy {copies / each.name} would overwrite another file here."
                )
    return files


def pack(rules: Sequence[Path], fixes: Path | None) -> RuleSet:
    from stook_rules.bundles.ad_hoc import (
        collect_around,  # Here, so that `stook --help` starts quickly.
    )

    bundle, paths = collect_around([*rules, *filter(None, [fixes])])
    return RuleSet.model_construct(
        files=dict(bundle.files), rules=paths[: len(rules)], fixes=paths[len(rules) :]
    )


class FileChecker:
    """Checks files, counts what it finds, and writes fixed files to any folder of `copies`."""

    def __init__(self, client: Client, rules: RuleSet, copies: Path | None) -> None:
        self._validator = client.validator
        self._rules = rules
        self._copies = copies
        self._checked = self._fixed = self.unreadable = 0
        self.severities: Counter[Severity] = Counter()

    def findings(self, files: Sequence[File]) -> Iterator[FileFinding]:
        reviews = parallel_map(self._review, files, os.cpu_count() or 1)
        for file, review in zip(files, reviews, strict=True):
            self._checked += 1
            for finding in self._findings_in(file, review):
                self.severities[finding.severity] += 1
                yield finding

    def write_svrl(self, files: Sequence[File]) -> None:
        if len(files) > 1 or len(self._rules.rules) > 1 or self._copies:
            raise InvalidError(
                "An SVRL report is about one file and one set of rules, with no fixes."
            )
        list(self.findings(files))
        path = files[0].path
        [report] = self._validator.svrl_reports(self._rules, _name(path), _read(path))
        with writing(None) as output:
            output.write(f"{report}\n".encode())

    def summary(self) -> str:
        found = [count(self.severities[s], s) for s in get_args(Severity) if self.severities[s]]
        summary = f"{count(self._checked, 'file')} checked: {', '.join(found) or 'no findings'}."
        if self._copies:
            summary += f" {count(self._fixed, 'file')} fixed, in the folder {self._copies}."
        return summary

    def _review(self, file: File) -> Review | InvalidError:
        """Returns the error if the file cannot be opened, so that the others are still checked."""
        try:
            content = _read(file.path)
        except InvalidError as error:
            return error
        review = self._validator.check_file(self._rules, _name(file.path), content)
        if self._copies and review.readable:
            with writing(self._copies / file.name) as copy:
                copy.write(review.mended.encode() if review.mended else content)
        return review

    def _findings_in(self, file: File, review: Review | InvalidError) -> list[FileFinding]:
        if isinstance(review, InvalidError):
            self.unreadable += 1
            path, message = str(file.path), str(review)
            return [FileFinding(path, "unreadable-file", None, "error", message, None, None, None)]
        self.unreadable += not review.readable
        self._fixed += bool(review.mended)
        path = str(self._copies / file.name if self._copies and review.mended else file.path)
        return [
            FileFinding(
                path, e.rule, e.diagnostic, e.severity, e.message, e.location, e.line, e.file
            )
            for e in review.findings
        ]


def _read(path: Path) -> bytes:
    with reading(path) as file:
        return file.read(RECORD_BYTES + 1)  # Enough for the validator to refuse it.


def _name(path: Path) -> str:
    return path.name.encode(errors="replace").decode()
