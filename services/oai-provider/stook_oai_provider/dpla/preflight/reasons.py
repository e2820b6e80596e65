"""The reasons for which a record is rejected or warned about."""

import tomllib
from importlib.resources import files

from stook_client.models.oai_provider.preflight import Reason, Remark

_VALUE_CHARACTERS = 500


_TABLES = tomllib.loads(files(__package__).joinpath("reasons.toml").read_text("utf-8"))
REASONS = {name: Reason(name, **table) for name, table in _TABLES.items()}


def remark(reason: str, *values: str) -> Remark:
    return Remark(reason, **_TABLES[reason], value=quoted(*values))


def quoted(*values: str) -> str:
    """Values in one cell of a report."""
    text = " | ".join(values)
    return text if len(text) <= _VALUE_CHARACTERS else f"{text[:_VALUE_CHARACTERS]}…"
