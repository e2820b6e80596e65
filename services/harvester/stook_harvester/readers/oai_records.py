"""Reads an `oai:record`, from a feed or from a file."""

from typing import NamedTuple

from stook_harvester.readers import Deleted, Found, Unusable
from stook_harvester.readers.nesting import is_too_deep, too_deep
from stook_records.limits import RECORD_DEPTH
from stook_records.oai import is_within
from stook_rules.xml.namespaces import OAI
from stook_rules.xml.parsing import Element, oai_metadata, serialize

RECORD = f"{OAI}record"
_HEADER, _IDENTIFIER, _SET_SPEC = f"{OAI}header", f"{OAI}identifier", f"{OAI}setSpec"


class Header(NamedTuple):
    id: str
    sets: list[str]
    deleted: bool

    def is_in(self, *specs: str) -> bool:
        return any(is_within(each, spec) for each in self.sets for spec in specs)


def header_of(item: Element) -> Header:
    """Read the header of a record, or a header that stands alone."""
    header = next(item.iterchildren(_HEADER), item)
    name, sets = None, []
    for child in header:
        if (tag := child.tag) == _IDENTIFIER and name is None:
            name = _words(child)
        elif tag == _SET_SPEC and (spec := (child.text or "").strip()):
            sets.append(spec)
    return Header(name or "", sets, _says_deleted(header))


def identifier_of(record: Element) -> str:
    for header in record.iterchildren(_HEADER):  # `findtext` takes twice as long.
        for name in header.iterchildren(_IDENTIFIER):
            return _words(name)
    return ""


def is_deleted(record: Element) -> bool:
    header = next(record.iterchildren(_HEADER), None)
    return header is not None and _says_deleted(header)


def read_record(record: Element, record_id: str, origin: str) -> Found | Unusable | Deleted:
    if is_deleted(record):
        return Deleted(record_id or origin)
    return read_live_record(record, record_id, origin)


def read_live_record(record: Element, record_id: str, origin: str) -> Found | Unusable:
    if not record_id:
        return Unusable(origin, "no-id", "The record's header has no identifier.")
    if (metadata := oai_metadata(record)) is None:
        return Unusable(record_id, "no-metadata", "The record has a header but no metadata.")
    xml = serialize(record)
    if xml.count("<") > RECORD_DEPTH and is_too_deep(metadata):  # Counting is much quicker.
        return too_deep(record_id)
    return Found(record_id, origin, xml, enveloped=True)


def _words(element: Element) -> str:
    return " ".join((element.text or "").split())


def _says_deleted(header: Element) -> bool:
    return header.get("status", "").strip().lower() == "deleted"
