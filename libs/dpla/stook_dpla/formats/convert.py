"""Chooses the conversion that fits a record, and applies it."""

from lxml import etree

from stook_dpla.formats import oai_dc, qualified_dc, stylesheets
from stook_dpla.formats.oai_dc import Statement
from stook_rules.xml.namespaces import OAI
from stook_rules.xml.parsing import Element, oai_metadata, parse


def to_oai_dc(xml: str, identifier: str) -> str:
    """The record as one `oai_dc:dc` element. Safe to call from any thread.

    A record that no conversion can read becomes a minimal one, which `identifier` names.
    """
    root = without_header(parse(xml))
    return oai_dc.write(_convert(root) or _minimal(root, identifier))


def without_header(root: Element) -> Element:
    """A source with `keep_header` and no transform publishes the whole `oai:record`."""
    metadata = oai_metadata(root) if root.tag == f"{OAI}record" else None
    return root if metadata is None else metadata


def _convert(root: Element) -> list[Statement]:
    # Local names decide, because exports often leave the namespace out.
    match etree.QName(root).localname:
        case "mods":
            return stylesheets.read(root, "mods.xsl")
        case "ead":
            return stylesheets.read(root, "ead.xsl")
        case "record" if root.find("{*}datafield[@tag]") is not None:
            return stylesheets.read(root, "marc.xsl")
        case _:
            return qualified_dc.read(root)


def _minimal(root: Element, identifier: str) -> list[Statement]:
    """The identifier, and whatever is named like a Dublin Core element, such as a Title column."""
    children = oai_dc.statements(
        (etree.QName(child).localname.lower(), child) for child in root.iterchildren("*")
    )
    return [Statement("identifier", identifier), *children]
