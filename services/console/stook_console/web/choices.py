"""Checks that a value from a form or an address is one of a fixed set."""

from collections.abc import Sequence
from typing import TypeVar, get_args

from stook_client.models.indexer.exports import Archive, ExportFormat
from stook_records.errors import InvalidError
from stook_records.events import Role
from stook_rules.results import GateName

Choice = TypeVar("Choice", bound=str)

ROLES: tuple[Role, ...] = get_args(Role)
GATES: tuple[GateName, ...] = get_args(GateName)
EXPORT_FORMATS: tuple[ExportFormat, ...] = get_args(ExportFormat)
ARCHIVES: tuple[Archive, ...] = get_args(Archive)


def one_of(choices: Sequence[Choice], given: str, name: str) -> Choice:
    for choice in choices:
        if choice == given:
            return choice
    raise InvalidError(f"The {name} must be one of: {', '.join(choices)}.")
