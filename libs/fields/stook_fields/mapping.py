"""A record's fields: each is named by the path of local element names, joined with `_`."""

from functools import lru_cache
from typing import TypeAlias

from lxml import etree

Fields: TypeAlias = dict[str, list[str]]
Shape: TypeAlias = dict[str, int]  # How many values each field has.

NAME_LENGTH = 200  # Names are database keys; only an absurd depth of nesting comes near this.

_HAS_TEXT = etree.XPath("boolean(text()[normalize-space()])")


def map_fields(root: etree._Element) -> Fields:
    """Each element's own text, in document order, with white space normalized and blanks left out.

    An element with both text and children, as in a finding aid, has its children's text too.
    """
    fields: Fields = {}
    levels = [(iter([root]), "")]
    while levels:
        siblings, path = levels[-1]
        for element in siblings:
            name = _name(path, str(element.tag))
            is_parent = len(element)
            text = _mixed_text(element) if is_parent else element.text
            if text and (value := " ".join(text.split())):
                fields.setdefault(name, []).append(value)
            if is_parent:
                levels.append((element.iterchildren(etree.Element), f"{name}_"))
                break
        else:
            levels.pop()
    return fields


def shape_of(fields: Fields) -> Shape:
    return dict(zip(fields, map(len, fields.values()), strict=True))


@lru_cache(maxsize=4096)
def _name(path: str, tag: str) -> str:
    return (path + tag.rpartition("}")[2])[:NAME_LENGTH]


def _mixed_text(parent: etree._Element) -> str:
    if not _HAS_TEXT(parent) or not "".join(parent.xpath("text()")).strip():
        return ""
    return etree.tostring(parent, method="text", encoding=str, with_tail=False)
