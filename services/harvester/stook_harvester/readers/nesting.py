"""The limit on how deep a record's elements nest."""

from lxml import etree

from stook_harvester.readers import Unusable
from stook_records.limits import RECORD_DEPTH
from stook_rules.xml import Element

# Few records reach a tenth of the limit, and a short path is much the quicker to try.
_REACHES = [
    etree.XPath(f"boolean(.{'/*' * levels})") for levels in (RECORD_DEPTH // 10, RECORD_DEPTH)
]


def is_too_deep(element: Element) -> bool:
    """The element itself is the first level."""
    return all(reaches(element) for reaches in _REACHES)


def too_deep(record_id: str) -> Unusable:
    reason = f"The record's elements nest more than {RECORD_DEPTH} deep, which is the limit."
    return Unusable(record_id, "too-deep", reason)
