"""Writes simple Dublin Core: its fifteen elements, in an `oai_dc` record."""

from collections.abc import Iterable
from typing import NamedTuple

from lxml import etree

from stook_rules.xml.namespaces import NAMESPACES
from stook_rules.xml.parsing import Element, serialize

ELEMENTS = (
    "title",
    "creator",
    "subject",
    "description",
    "publisher",
    "contributor",
    "date",
    "type",
    "format",
    "identifier",
    "source",
    "language",
    "relation",
    "coverage",
    "rights",
)

_PREFIXES = {prefix: NAMESPACES[prefix] for prefix in ("oai_dc", "dc", "xsi")}
_SCHEMA_LOCATION = f"{NAMESPACES['oai_dc']} http://www.openarchives.org/OAI/2.0/oai_dc.xsd"


class Statement(NamedTuple):
    """One value of one of the fifteen elements."""

    element: str
    value: str


def statements(candidates: Iterable[tuple[str, Element]]) -> list[Statement]:
    """The text of each node under the name paired with it, less blanks and unknown names."""
    return [
        Statement(name, value)
        for name, node in candidates
        if name in ELEMENTS and (value := " ".join("".join(node.itertext()).split()))
    ]


def write(described: Iterable[Statement]) -> str:
    """A record without repeats. Elements come in the standard's order, values in the source's."""
    root = etree.Element(f"{{{NAMESPACES['oai_dc']}}}dc", nsmap=_PREFIXES)
    root.set(f"{{{NAMESPACES['xsi']}}}schemaLocation", _SCHEMA_LOCATION)
    distinct = dict.fromkeys(described)
    for element, value in sorted(distinct, key=lambda each: ELEMENTS.index(each.element)):
        etree.SubElement(root, f"{{{NAMESPACES['dc']}}}{element}").text = value
    return serialize(root)
