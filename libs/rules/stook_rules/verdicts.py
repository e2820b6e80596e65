"""What every kind of validation gives: a verdict on a record, and help on its rules."""

from dataclasses import dataclass
from typing import TypeAlias

from stook_records import Finding
from stook_rules.errors import RecordError

Verdict: TypeAlias = list[Finding] | RecordError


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
