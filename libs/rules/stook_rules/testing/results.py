"""Totals the results of tests, and tidies the XML that they show."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from stook_rules.results import Result

_DECLARATION = re.compile(r' xmlns:([^\s=]+)="([^"]*)"(?=>)')


def without_declarations(outline: str) -> str:
    """Remove namespace declarations, unless a prefix is bound to two different URIs."""
    declared = set(_DECLARATION.findall(outline))
    return _DECLARATION.sub("", outline) if len(declared) == len(dict(declared)) else outline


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
