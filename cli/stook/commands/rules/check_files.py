"""Sending files to the validator, for `stook check`."""

import base64
import os
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from stook.files import reading, writing
from stook_client.http import Api, Json
from stook_records.errors import InvalidError
from stook_records.limits import RECORD_BYTES
from stook_records.wording import count
from stook_runtime.chunks import parallel_map

COLUMNS = ("file", "rule", "diagnostic", "severity", "message", "location", "line", "rules")


@dataclass(frozen=True, slots=True)
class File:
    """`name` is its path under the folder for mended copies."""

    path: Path
    name: Path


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


def pack(rules: Sequence[Path], fixes: Path | None) -> Json:
    from stook_rules.bundles.ad_hoc import (
        collect_around,  # Here, so that `stook --help` starts quickly.
    )

    bundle, paths = collect_around([*rules, *filter(None, [fixes])])
    files = {path: base64.b64encode(content).decode() for path, content in bundle.files.items()}
    return {"files": files, "rules": paths[: len(rules)], "fixes": paths[len(rules) :]}


class FileChecker:
    def __init__(self, api: Api, rules: Json, copies: Path | None) -> None:
        self._api = api
        self._rules = rules
        self._copies = copies
        self.totals: Counter[str] = Counter()
        self.severities: Counter[str] = Counter()

    def findings(self, files: Sequence[File]) -> Iterator[Json]:
        for file, review in zip(
            files, parallel_map(self._review, files, os.cpu_count() or 1), strict=True
        ):
            self.totals.update(
                files=1, unreadable=not review["readable"], mended=bool(review["mended"])
            )
            shown = self._copies / file.name if self._copies and review["mended"] else file.path
            for finding in review["findings"]:
                self.severities[finding["severity"]] += 1
                yield finding | {"file": str(shown), "rules": finding["file"]}

    def write_svrl(self, files: Sequence[File]) -> None:
        if len(files) > 1 or len(self._rules["rules"]) > 1 or self._copies:
            raise InvalidError(
                "An SVRL report is about one file and one set of rules, with no fixes."
            )
        list(self.findings(files))
        [report] = self._send(files[0], _read(files[0].path), "svrl")
        with writing(None) as output:
            output.write(f"{report}\n".encode())

    def summary(self) -> str:
        found = [
            count(self.severities[s], s) for s in ("error", "warning", "info") if self.severities[s]
        ]
        mended = f" {self.totals['mended']:,} mended, in {self._copies}." if self._copies else ""
        files = count(self.totals["files"], "file")
        return f"{files} checked: {', '.join(found) or 'no findings'}.{mended}"

    def _send(self, file: File, content: bytes, *kind: str) -> Any:
        sent = {
            "name": file.path.name.encode(errors="replace").decode(),
            "content": base64.b64encode(content).decode(),
        }
        return self._api.post("validator", "validations", *kind, rules=self._rules, **sent)

    def _review(self, file: File) -> Json:
        try:
            content = _read(file.path)
        except InvalidError as error:
            finding = dict.fromkeys(COLUMNS[:-1]) | {"rule": "unreadable-file", "severity": "error"}
            return {
                "readable": False,
                "mended": None,
                "findings": [finding | {"message": str(error)}],
            }
        review: Json = self._send(file, content)
        if self._copies and review["readable"]:
            with writing(self._copies / file.name) as copy:
                copy.write(review["mended"].encode() if review["mended"] else content)
        return review


def _read(path: Path) -> bytes:
    with reading(path) as file:
        return file.read(RECORD_BYTES + 1)  # Enough for the validator to refuse it.
