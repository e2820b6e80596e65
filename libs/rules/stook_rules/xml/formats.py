"""Works out the metadata format that a record is served in."""

import re
from typing import NamedTuple, Self

from lxml import etree

from stook_records import Format
from stook_rules.xml.namespaces import NAMESPACES
from stook_rules.xml.parsing import Element

_LONGEST = 1000  # These values come from the record, and Solr limits their length.
_SCHEMA_LOCATION = f"{{{NAMESPACES['xsi']}}}schemaLocation"
_KNOWN = {
    NAMESPACES[xml_prefix]: Format(prefix, NAMESPACES[xml_prefix], schema_url)
    for xml_prefix, prefix, schema_url in [
        ("oai_dc", "oai_dc", "http://www.openarchives.org/OAI/2.0/oai_dc.xsd"),
        ("mods", "mods", "http://www.loc.gov/standards/mods/mods.xsd"),
        ("marc", "marc21", "http://www.loc.gov/standards/marcxml/schema/MARC21slim.xsd"),
        ("mets", "mets", "http://www.loc.gov/standards/mets/mets.xsd"),
        ("ead", "ead", "http://www.loc.gov/ead/ead.xsd"),
        ("ead3", "ead3", "http://www.loc.gov/ead/ead3.xsd"),
        ("oai_qdc", "oai_qdc", "http://worldcat.org/xmlschemas/qdc/1.0/qdc-1.0.xsd"),
    ]
}


class Root(NamedTuple):
    """What a record's root element says of its format."""

    tag: str
    prefix: str | None
    schema_location: str

    @classmethod
    def of(cls, root: Element) -> Self:
        return cls(str(root.tag), root.prefix, root.get(_SCHEMA_LOCATION, ""))


def format_of(root: Root, prefix: str | None) -> Format | None:
    """The format that a root element's namespace implies, under the source's prefix if it has one.

    OAI-PMH has no format for a root without a namespace, unless the source insists on one.
    """
    name = etree.QName(root.tag)
    namespace = name.namespace or ""
    if known := _KNOWN.get(namespace):
        if prefix == "oai_dc" and known.prefix != "oai_qdc":  # A crosswalk makes oai_dc.
            return known
        return Format(prefix or known.prefix, namespace, known.schema_url)
    if not namespace and not prefix:
        return None
    hints = root.schema_location.split()
    schema_url = dict(zip(hints[::2], hints[1::2], strict=False)).get(namespace, namespace)
    own = re.sub(r"[^A-Za-z0-9_.-]", "_", root.prefix or name.localname)
    return Format(prefix or own[:_LONGEST], namespace[:_LONGEST], schema_url[:_LONGEST])
