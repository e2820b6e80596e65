"""Defines the verdict on a record that every kind of validation returns."""

from typing import TypeAlias

from stook_records import Finding
from stook_rules.errors import RecordError

Verdict: TypeAlias = list[Finding] | RecordError
