"""Writes a crosswalk's rules and comments as TOML. Whatever came from a record stays text."""

import re
from collections.abc import Mapping

import tomlkit

_NOT_IN_A_COMMENT = re.compile(r"[\s\x00-\x1f\x7f-\x9f]+")


def rule_text(keys: Mapping[str, object]) -> str:
    """Writes a rule on one line, in its shortest form."""
    if keys.keys() == {"from"} and not isinstance(keys["from"], dict):
        return "false" if keys["from"] == [] else inline(keys["from"])
    return inline(keys)


def inline(value: object) -> str:
    if isinstance(value, Mapping):
        pairs = ", ".join(f"{key_text(key)} = {inline(each)}" for key, each in value.items())
        return f"{{ {pairs} }}" if pairs else "{}"
    if isinstance(value, list):
        return f"[{', '.join(map(inline, value))}]"
    if not isinstance(value, str):
        return tomlkit.item(value).as_string()
    is_pattern = "\\" in value and "'" not in value and value.isprintable()
    return tomlkit.string(value, literal=is_pattern).as_string()


def key_text(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else inline(key)


def one_line(text: str) -> str:
    """Gives text that cannot end a comment."""
    return _NOT_IN_A_COMMENT.sub(" ", text).strip()


def one_or_list(values: list[str]) -> str | list[str]:
    return values[0] if len(values) == 1 else values


def listed(value: object) -> list[object]:
    return value if isinstance(value, list) else [] if value is None else [value]
