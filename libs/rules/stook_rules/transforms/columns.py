"""Finds the elements that an OpenRefine column stands for.

A column has a field's name, such as `mods_note`. Combine may add prefixes and attributes to it:
`mods|mods_mods|note_@type=local`.
"""

from collections.abc import Iterator

from lxml import etree

from stook_rules.xml.parsing import Element


def cells(element: Element, column: str) -> Iterator[Element]:
    """Names may hold `_` themselves, so the column is matched against the record, not split."""
    children = list(element.iterchildren(etree.Element))
    for rest in _after(element, f"{column}_"):
        if rest:
            for child in children:
                yield from cells(child, rest.removesuffix("_"))
        elif not children:
            yield element


def _after(element: Element, column: str) -> Iterator[str]:
    """What is left of a column after this element's part of it."""
    local = etree.QName(element).localname
    for name in {f"{local}_", f"{element.prefix or ''}|{local}_"}:
        if column.startswith(name):
            yield from _after_attributes(element, column.removeprefix(name))


def _after_attributes(element: Element, column: str) -> Iterator[str]:
    if not column.startswith("@"):
        yield column
        return
    name, _, rest = column[1:].partition("=")
    local = name.replace(":", "|").rpartition("|")[2]
    for key, value in element.items():
        if etree.QName(key).localname == local and rest.startswith(f"{value}_"):
            yield from _after_attributes(element, rest.removeprefix(f"{value}_"))
