"""What every kind of validation gives: a verdict on a record, and help on its rules."""

from typing import TypeAlias

from stook_records import Finding
from stook_rules.errors import RecordError

Verdict: TypeAlias = list[Finding] | RecordError
