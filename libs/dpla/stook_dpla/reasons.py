"""Loads the reasons for which DPLA rejects a record or warns about it."""

import tomllib
from importlib.resources import files

from stook_client.models.oai_provider.preflight import Reason, Remark

_VALUE_CHARACTERS = 500


_ENTRIES = tomllib.loads(files(__package__).joinpath("reasons.toml").read_text("utf-8"))
REASONS = {name: Reason(name, **table) for name, table in _ENTRIES.items()}


def remark(reason: str, *values: str) -> Remark:
    return Remark(reason, **_ENTRIES[reason], value=quoted(*values))


def quoted(*values: str) -> str:
    """Join values for one cell of a report, and cut them short if they are long."""
    text = " | ".join(values)
    return text if len(text) <= _VALUE_CHARACTERS else f"{text[:_VALUE_CHARACTERS]}…"
