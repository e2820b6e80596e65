"""Extracts a record's fields, each named by its path of local element names joined with `_`."""

from functools import lru_cache
from typing import TypeAlias

from lxml import etree

Fields: TypeAlias = dict[str, list[str]]
Shape: TypeAlias = dict[str, int]  # How many values each field has.

NAME_LENGTH = 200  # Names are database keys; only an absurd depth of nesting comes near this.

_HAS_TEXT = etree.XPath("boolean(text()[normalize-space()])", regexp=False)
_OWN_TEXT = etree.XPath("text()", regexp=False, smart_strings=False)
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
            is_parent = len(element)
            text = _mixed_text(element, mixed) if is_parent else element.text
            if text and (value := " ".join(text.split())):
                fields.setdefault(names[element.tag], []).append(value)
            if is_parent:
                below = _names_under(f"{names[element.tag]}_")
                levels.append((element.iterchildren(etree.Element), below, mixed + bool(text)))
                break
        else:
            levels.pop()
    return fields


def shape_of(fields: Fields) -> Shape:
    return {name: len(values) for name, values in fields.items()}


class _ChildNameCache(dict[object, str]):
    """The field names of one path's children, by tag."""

    def __init__(self, path: str) -> None:
        self._path = path

    def __missing__(self, tag: object) -> str:
        name = (self._path + str(tag).rpartition("}")[2])[:NAME_LENGTH]
        if len(self) < _CACHE_SIZE:
            self[tag] = name
        return name


_names_under = lru_cache(maxsize=_CACHE_SIZE)(_ChildNameCache)


def _mixed_text(parent: etree._Element, mixed_above: int) -> str:
    if not _HAS_TEXT(parent) or not (own := " ".join(_OWN_TEXT(parent))).strip():
        return ""
    if mixed_above >= _MIXED_LEVELS:
        return own
    return etree.tostring(parent, method="text", encoding=str, with_tail=False)
