"""Converts between the values of the source form and the keys of a source's file."""

from collections.abc import Iterator, Mapping
from typing import TypeAlias

from stook_console.web.auth import Visitor

RULE_STEPS = (
    "harvest_filter",
    "harvest_report",
    "transform",
    "transform_filter",
    "transform_report",
)

_HARVEST_KEYS = {
    "oai": ("url", "metadata_prefix", "sets", "keep_header"),
    "xml": ("path", "record", "id", "keep_header"),
    "table": ("path", "id", "separator"),
    "sources": ("sources",),
}
_OTHER_KEYS = (
    "organization",
    "schedule",
    *(f"rules.{step}" for step in RULE_STEPS),
    "publish.id",
    "publish.set_from",
    "publish.auto_promote",
)
_LISTS = {"harvest.sets", "harvest.sources", *(f"rules.{step}" for step in RULE_STEPS)}
_TICK = "harvest.keep_header"
# This is a list, since a tick box could not tell "no" from "use the hub's default".
_CHOICE, _ANSWERS = "publish.auto_promote", {"yes": True, "no": False}


FormValues: TypeAlias = dict[str, str | bool | list[str]]


def table_in(settings: Mapping[str, object], name: str) -> Mapping[str, object]:
    """Returns a table of a TOML file, or an empty one if the file has no such table."""
    table = settings.get(name)
    return table if isinstance(table, dict) else {}


def values_in(settings: Mapping[str, object]) -> FormValues:
    """Returns a file's settings as the form shows them, by their dotted names."""
    kind = str(table_in(settings, "harvest").get("kind", ""))
    values: FormValues = {"harvest.kind": kind}
    for key in _keys(kind):
        table, _, name = key.rpartition(".")
        value = (table_in(settings, table) if table else settings).get(name)
        if key in _LISTS:
            listed = value if isinstance(value, list) else [] if value is None else [value]
            values[key] = [str(each) for each in listed]
        elif key == _TICK:
            values[key] = value is True
        elif key == _CHOICE:
            values[key] = next((word for word, means in _ANSWERS.items() if value is means), "")
        else:
            values[key] = value if isinstance(value, str) else ""
    return values


def values_sent(visitor: Visitor) -> FormValues:
    kind = visitor.text("harvest.kind")
    values: FormValues = {"harvest.kind": kind}
    for key in _keys(kind):
        if key in _LISTS:
            values[key] = list(dict.fromkeys(visitor.texts(key)))
        else:
            values[key] = bool(visitor.text(key)) if key == _TICK else visitor.text(key).strip()
    return values


def changes_between(old: FormValues, new: FormValues) -> dict[str, object]:
    """Returns a merge patch of only the changed keys, so that the rest of the file is kept."""
    top: dict[str, object] = {}
    tables: dict[str, dict[str, object]] = {}
    for key in old | new:
        if (old.get(key) or None) != (value := new.get(key) or None):
            table, _, name = key.rpartition(".")
            written = _ANSWERS.get(str(value)) if key == _CHOICE else value
            (tables.setdefault(table, {}) if table else top)[name] = written
    return {**top, **tables}


def _keys(kind: str) -> Iterator[str]:
    yield from (f"harvest.{name}" for name in _HARVEST_KEYS.get(kind, ()))
    yield from _OTHER_KEYS
