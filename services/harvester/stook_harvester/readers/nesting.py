"""Enforces the limit on how deep a record's elements nest."""

from itertools import islice

from lxml import etree

from stook_harvester.readers import Unusable
from stook_records.limits import RECORD_DEPTH
from stook_rules.xml.parsing import Element

_PAST_THE_LIMIT = etree.XPath(f"boolean(.{'/*' * RECORD_DEPTH})")


def is_too_deep(element: Element) -> bool:
    """The element itself is the first level."""
    has_enough_nodes = next(islice(element.iter(), RECORD_DEPTH, None), None) is not None
    return has_enough_nodes and bool(_PAST_THE_LIMIT(element))


def too_deep(record_id: str) -> Unusable:
    reason = f"The record's elements nest more than {RECORD_DEPTH} deep, which is the limit."
    return Unusable(record_id, "too-deep", reason)
