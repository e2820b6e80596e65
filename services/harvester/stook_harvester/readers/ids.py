"""Harvested ids for records that come without an OAI header."""

import hashlib
from collections.abc import Mapping

from lxml import etree

from stook_harvester.readers import Notice
from stook_rules.xml.namespaces import NAMESPACES

HASHED_IDS = Notice(
    "The records have no ids, so each is named by a hash of its content, which changes whenever "
    "the record is edited. Set `id` in [harvest] to keep links to them working."
)


def compile_id(expression: str, namespaces: Mapping[str, str]) -> etree.XPath:
    """An XPath 1.0 that gives a record's id as text. Raises `ValueError`."""
    try:
        etree.XPath(expression)
        xpath = etree.XPath(
            f"normalize-space({expression})", namespaces={**NAMESPACES, **namespaces}
        )
        xpath(etree.Element("probe"))  # Only evaluation finds an unknown prefix or function.
    except etree.XPathError as error:
        raise ValueError(f"is not a usable XPath 1.0 expression ({error})") from error
    return xpath


def hashed_id(xml: str) -> str:
    return hashlib.blake2b(xml.encode(), digest_size=16).hexdigest()
