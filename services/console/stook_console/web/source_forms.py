"""The form for a source, to and from the keys of its file."""

from collections.abc import Iterator
from typing import Any

from stook_client.http import Json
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
# A tick could not tell "no" from "as the hub's defaults say".
_CHOICE, _ANSWERS = "publish.auto_promote", {"yes": True, "no": False}


def values_in(settings: Json) -> Json:
    """A file's keys as the form has them, by their dotted names."""
    kind = settings.get("harvest", {}).get("kind", "")
    values: Json = {"harvest.kind": kind}
    for key in _keys(kind):
        table, _, name = key.rpartition(".")
        value = (settings.get(table, {}) if table else settings).get(name)
        if key in _LISTS:
            values[key] = [value] if isinstance(value, str) else list(value or [])
        elif key == _TICK:
            values[key] = value is True
        elif key == _CHOICE:
            values[key] = next((word for word, means in _ANSWERS.items() if value is means), "")
        else:
            values[key] = value if isinstance(value, str) else ""
    return values


def values_sent(visitor: Visitor) -> Json:
    kind = visitor.text("harvest.kind")
    values: Json = {"harvest.kind": kind}
    for key in _keys(kind):
        if key in _LISTS:
            values[key] = list(dict.fromkeys(visitor.texts(key)))
        else:
            values[key] = bool(visitor.text(key)) if key == _TICK else visitor.text(key).strip()
    return values


def changes_between(old: Json, new: Json) -> Json:
    """A merge patch of only what was changed, so that all else stays as it is written."""
    changes: dict[str, Any] = {}
    for key in old | new:
        if (old.get(key) or None) != (value := new.get(key) or None):
            table, _, name = key.rpartition(".")
            written = _ANSWERS.get(str(value)) if key == _CHOICE else value
            (changes.setdefault(table, {}) if table else changes)[name] = written
    return changes


def _keys(kind: str) -> Iterator[str]:
    yield from (f"harvest.{name}" for name in _HARVEST_KEYS.get(kind, ()))
    yield from _OTHER_KEYS
