"""Changes keys in a settings file, and keeps its comments and order."""

from collections.abc import Mapping, MutableMapping
from typing import Any

import tomlkit
from pydantic import RootModel
from tomlkit.exceptions import TOMLKitError

from stook_records.errors import InvalidError
from stook_rules.toml_file import TomlFile


def settings_in(file: TomlFile) -> dict[str, Any]:
    """The keys as they are written, right or wrong."""
    return file.parse(RootModel[dict[str, Any]]).root


def patched(file: TomlFile, changes: Mapping[str, Any]) -> str:
    """The file's text after a merge patch, as in RFC 7396: None removes a key."""
    wanted = settings_in(file)
    _merge(wanted, changes)
    try:
        document = tomlkit.parse(file.text)
        _merge(document, changes)
    except TOMLKitError as error:
        raise InvalidError(f"{file.name} cannot take this change: {error}.") from error
    text = document.as_string()
    # A table that is written in several places can lead tomlkit to put a key in the wrong one.
    if _filled(settings_in(TomlFile(file.name, text))) != _filled(wanted):
        raise InvalidError(f"{file.name} cannot take this change as it is laid out. Edit its text.")
    return text


def _filled(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Drop empty tables, since [subsets] leaves the text with the last [subsets.NAME]."""
    return {key: value for key, value in settings.items() if value != {}}


def _merge(table: MutableMapping[str, Any], changes: Mapping[str, Any]) -> None:
    for key, value in changes.items():
        old = table.get(key)
        if value is None:
            table.pop(key, None)
        elif isinstance(value, Mapping) and isinstance(old, MutableMapping):
            _merge(old, value)
        elif isinstance(value, Mapping):
            new: dict[str, Any] = {}
            _merge(new, value)
            table[key] = new
        elif old != value or isinstance(old, bool) != isinstance(value, bool):  # As 0 == False.
            table[key] = value
