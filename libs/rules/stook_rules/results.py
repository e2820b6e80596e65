"""Defines what rules report about records. It loads no engine, so that clients can import it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from stook_records import Finding
from stook_records.records import Step

GateName = Literal["harvest", "transform"]


@dataclass(frozen=True, slots=True)
class Repair:
    """What a fix changed in a record. `reasons` are the ids of the findings that it ran for."""

    fix: str
    reasons: list[str]
    changes: str


@dataclass(frozen=True, slots=True)
class Stage:
    """`xml` is the record as a step left it. A gate has it only if a fix changed it."""

    step: Step
    file: str | None
    xml: str | None
    findings: Sequence[Finding] = ()
    fixes: Sequence[Repair] = ()


@dataclass(frozen=True, slots=True)
class Review:
    """If fixes changed the file, `mended` is its new text, and the findings are those left in it.

    A file that is not `readable` has one finding, which says why.
    """

    findings: list[Finding]
    readable: bool = True
    records: int = 0
    fixes: list[Repair] = field(default_factory=list)
    mended: str | None = None


@dataclass(frozen=True, slots=True)
class RuleHelp:
    """One rule, for a contributor to read. `advice` has a line for each paragraph."""

    file: str
    group: str
    rule: str
    severity: str
    context: str
    message: str
    advice: str


Status = Literal["passed", "failed", "pending", "error"]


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
