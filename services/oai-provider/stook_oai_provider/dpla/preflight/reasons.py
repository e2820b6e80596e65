"""The reasons for which a record is rejected or warned about."""

import tomllib
from dataclasses import dataclass
from importlib.resources import files
from typing import Literal

_VALUE_CHARACTERS = 500


@dataclass(frozen=True, slots=True)
class Reason:
    """For an `error`, DPLA rejects the record."""

    reason: str
    severity: Literal["error", "warning"]
    message: str
    advice: str


@dataclass(frozen=True, slots=True)
class Remark(Reason):
    """A reason that holds for a record. `value` is what the record has, if that is the trouble."""

    value: str


_TABLES = tomllib.loads(files(__package__).joinpath("reasons.toml").read_text("utf-8"))
REASONS = {name: Reason(name, **table) for name, table in _TABLES.items()}


def remark(reason: str, *values: str) -> Remark:
    return Remark(reason, **_TABLES[reason], value=quoted(*values))


def quoted(*values: str) -> str:
    """Values in one cell of a report."""
    text = " | ".join(values)
    return text if len(text) <= _VALUE_CHARACTERS else f"{text[:_VALUE_CHARACTERS]}…"
