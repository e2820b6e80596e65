"""What became of tests."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

Status = Literal["passed", "failed", "pending", "error"]

_DECLARATION = re.compile(r' xmlns:([^\s=]+)="([^"]*)"(?=>)')


def uncluttered(outline: str) -> str:
    """Without the declarations of prefixes, unless one of those has two meanings in it."""
    declared = set(_DECLARATION.findall(outline))
    return _DECLARATION.sub("", outline) if len(declared) == len(dict(declared)) else outline


@dataclass(frozen=True, slots=True)
class Result:
    """One expectation or case. With the status `error`, a whole file that could not be run.

    `details` is a diff from what was expected to what came, or else what the rules gave.
    """

    file: str
    line: int | None
    name: str
    status: Status
    message: str = ""
    details: str = ""

    @property
    def is_bad(self) -> bool:
        return self.status in ("failed", "error")


@dataclass(frozen=True, slots=True)
class Totals:
    """`failed` includes `errors`, so that it is 0 only when all is well."""

    passed: int
    failed: int
    pending: int
    errors: int

    @classmethod
    def of(cls, results: Iterable[Result]) -> "Totals":
        seen = Counter(result.status for result in results)
        return cls(seen["passed"], seen["failed"] + seen["error"], seen["pending"], seen["error"])

    def __str__(self) -> str:
        return f"{self.passed:,} passed, {self.failed:,} failed, {self.pending:,} pending"
