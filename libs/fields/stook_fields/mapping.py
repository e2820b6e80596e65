"""Extracts a record's fields, each named by its path of local element names joined with `_`."""

from collections import Counter
from functools import lru_cache
from typing import TypeAlias

from lxml import etree

Fields: TypeAlias = dict[str, list[str]]
Shape: TypeAlias = dict[str, int]  # How many values each field has.

NAME_LENGTH = 200  # Names are database keys; only an absurd depth of nesting comes near this.

_HAS_TEXT = etree.XPath("boolean(text()[normalize-space()])", regexp=False)
_CACHE_SIZE = 256


def map_fields(root: etree._Element) -> Fields:
    """Each element's own text, in document order, with white space normalized and blanks left out.

    An element with both text and children, as in a finding aid, has its children's text too.
    """
    fields: Fields = {}
    for name, text in zip(*_texts(root), strict=True):
        fields.setdefault(name, []).append(" ".join(text.split()))
    return fields


def count_fields(root: etree._Element) -> Shape:
    """Count the values that `map_fields` would give for each field, with less work."""
    return dict(Counter(_texts(root)[0]))


def shape_of(fields: Fields) -> Shape:
    return dict(zip(fields, map(len, fields.values()), strict=True))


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


def _texts(root: etree._Element) -> tuple[list[str], list[str]]:
    """Two parallel lists: field names, and the texts that are not blank."""
    names, texts = [], []
    levels = [(iter([root]), _names_under(""))]
    while levels:
        siblings, known = levels[-1]
        for element in siblings:
            is_parent = len(element)
            text = _mixed_text(element) if is_parent else element.text
            if text and not text.isspace():
                names.append(known[element.tag])
                texts.append(text)
            if is_parent:
                below = _names_under(f"{known[element.tag]}_")
                levels.append((element.iterchildren(etree.Element), below))
                break
        else:
            levels.pop()
    return names, texts


def _mixed_text(parent: etree._Element) -> str:
    if not _HAS_TEXT(parent) or not "".join(parent.xpath("text()")).strip():
        return ""
    return etree.tostring(parent, method="text", encoding=str, with_tail=False)
