"""Extracts a record's fields, each named by its path of local element names joined with `_`."""

from collections.abc import Sequence
from functools import lru_cache
from typing import TypeAlias

from lxml import etree

Fields: TypeAlias = dict[str, list[str]]
# How many values each field has, as in "dc_title=1 dc_subject=3". Text is quick to store and count.
Shape: TypeAlias = str

NAME_LENGTH = 200  # Names are database keys; only an absurd depth of nesting comes near this.

_CACHE_SIZE = 256
# Each of these levels repeats the text below it, so without a limit the cost would be quadratic.
_MIXED_LEVELS = 6


def map_fields(root: etree._Element) -> Fields:
    """Each element's own text, in document order, with white space normalized and blanks left out.

    An element with both text and children, as in a finding aid, has its children's text too, unless
    it is inside very many such elements.
    """
    fields: Fields = {}
    levels = [(iter([root]), _names_under(""), 0)]
    while levels:
        siblings, names, mixed = levels[-1]
        for element in siblings:
            if not (name := names[element.tag]):
                continue
            children = element[:] if len(element) else None
            text = _mixed_text(element, children, mixed) if children else element.text
            if text and (value := " ".join(text.split())):
                fields.setdefault(name, []).append(value)
            if children:
                levels.append((iter(children), _names_under(f"{name}_"), mixed + bool(text)))
                break
        else:
            levels.pop()
    return fields


def shape_of(fields: Fields) -> Shape:
    """Only for the fields from `map_fields`, whose names have no space and no equals sign."""
    return " ".join([f"{name}={len(values)}" for name, values in fields.items()])


class _ChildNameCache(dict[object, str]):
    """The field names of one path's children, by tag. A comment's or an instruction's is empty."""

    def __init__(self, path: str) -> None:
        self._path = path

    def __missing__(self, tag: object) -> str:
        is_element = isinstance(tag, str)
        name = (self._path + str(tag).rpartition("}")[2])[:NAME_LENGTH] if is_element else ""
        if len(self) < _CACHE_SIZE:
            self[tag] = name
        return name


_names_under = lru_cache(maxsize=_CACHE_SIZE)(_ChildNameCache)


def _mixed_text(
    parent: etree._Element, children: Sequence[etree._Element], mixed_above: int
) -> str:
    own = " ".join([parent.text or "", *[each.tail or "" for each in children]])
    if own.isspace():
        return ""
    if mixed_above >= _MIXED_LEVELS:
        return own
    return etree.tostring(parent, method="text", encoding=str, with_tail=False)
