"""Defines the parts of a parsed query.

Every index must match the same records as `matches` does.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import TypeAlias

from stook_fields.words import key_of, words


@dataclass(frozen=True, slots=True)
class Phrase:
    """Consecutive words in one value. With no `field`, any field may have them."""

    words: tuple[str, ...]
    field: str | None = None


@dataclass(frozen=True, slots=True)
class Pattern:
    """A word in which `*` stands for any letters and `?` for one."""

    pattern: str
    field: str | None = None


@dataclass(frozen=True, slots=True)
class Value:
    """A whole value, given by its key. With `is_start`, any value that starts with the key."""

    field: str
    key: str
    is_start: bool = False


@dataclass(frozen=True, slots=True)
class Has:
    field: str


@dataclass(frozen=True, slots=True)
class Not:
    part: "Expression"


@dataclass(frozen=True, slots=True)
class All:
    parts: tuple["Expression", ...] = ()


@dataclass(frozen=True, slots=True)
class Either:
    parts: tuple["Expression", ...]


Expression: TypeAlias = Phrase | Pattern | Value | Has | Not | All | Either

EVERYTHING = All()


def all_of(parts: Iterable[Expression]) -> Expression:
    kept = tuple(each for each in parts if each != EVERYTHING)
    return kept[0] if len(kept) == 1 else All(kept)


def one_of(field: str, values: Iterable[str]) -> Expression:
    """Match records whose field has one of the values. With no values, match every record."""
    choices = tuple(Value(field, key_of(each)) for each in values)
    return Either(choices) if choices else EVERYTHING


def fields_in(expression: Expression) -> list[str]:
    match expression:
        case Not(part):
            return fields_in(part)
        case All(parts) | Either(parts):
            return [name for each in parts for name in fields_in(each)]
        case _:
            return [expression.field] if expression.field else []


def matches(expression: Expression, fields: Mapping[str, list[str]]) -> bool:
    match expression:
        case Phrase(wanted, field):
            phrase = f" {' '.join(wanted)} "
            return any(phrase in f" {' '.join(words(v))} " for v in _values(fields, field))
        case Pattern(pattern, field):
            return any(fnmatchcase(w, pattern) for v in _values(fields, field) for w in words(v))
        case Value(field, key, is_start):
            keys = map(key_of, fields.get(field, ()))
            return any(each.startswith(key) if is_start else each == key for each in keys)
        case Has(field):
            return bool(fields.get(field))
        case Not(part):
            return not matches(part, fields)
        case All(parts):
            return all(matches(each, fields) for each in parts)
        case Either(parts):
            return any(matches(each, fields) for each in parts)


def _values(fields: Mapping[str, list[str]], field: str | None) -> Iterable[str]:
    if field:
        return fields.get(field, ())
    return (value for values in fields.values() for value in values)
