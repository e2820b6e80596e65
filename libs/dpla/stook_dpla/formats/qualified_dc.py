"""Simplifies qualified Dublin Core: each refinement becomes the element that it refines."""

import tomllib
from importlib.resources import files

from stook_dpla.formats.oai_dc import ELEMENTS, Statement, statements
from stook_rules.xml.namespaces import NAMESPACES
from stook_rules.xml.parsing import Element


def _elements_by_tag() -> dict[str, str]:
    table = files(__package__).joinpath("refinements.toml").read_text(encoding="utf-8")
    refinements: dict[str, list[str]] = tomllib.loads(table)
    elements = {}
    for element in ELEMENTS:
        for term in (f"dc:{element}", f"dcterms:{element}", *refinements.get(element, ())):
            prefix, name = term.split(":")
            elements[f"{{{NAMESPACES[prefix]}}}{name}"] = element
    return elements


_ELEMENTS_BY_TAG = _elements_by_tag()
_RESOURCE = f"{{{NAMESPACES['rdf']}}}resource"


def read(root: Element) -> list[Statement]:
    """What the root's Dublin Core children say. Empty for a record in another vocabulary."""
    terms = [child for child in root.iterchildren("*") if child.tag in _ELEMENTS_BY_TAG]
    for term in terms:
        # RDF puts a link in an attribute and leaves the element empty.
        if not (term.text or "").strip():
            term.text = term.get(_RESOURCE)
    return statements((_ELEMENTS_BY_TAG[str(term.tag)], term) for term in terms)
