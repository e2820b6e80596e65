"""Reads an `oai:record`, from a feed or from a file."""

from stook_harvester.readers import Deleted, Found, Unusable
from stook_harvester.readers.nesting import is_too_deep, too_deep
from stook_rules.xml.namespaces import OAI
from stook_rules.xml.parsing import Element, oai_metadata, serialize

RECORD = f"{OAI}record"


def identifier_of(record: Element) -> str:
    return " ".join(record.findtext(f"{OAI}header/{OAI}identifier", "").split())


def is_deleted(record: Element) -> bool:
    header = next(record.iterchildren(f"{OAI}header"), None)
    return header is not None and header.get("status", "").strip().lower() == "deleted"


def read_record(record: Element, record_id: str, origin: str) -> Found | Unusable | Deleted:
    if is_deleted(record):
        return Deleted(record_id or origin)
    if not record_id:
        return Unusable(origin, "no-id", "The record's header has no identifier.")
    if (metadata := oai_metadata(record)) is None:
        return Unusable(record_id, "no-metadata", "The record has a header but no metadata.")
    if is_too_deep(metadata):
        return too_deep(record_id)
    return Found(record_id, origin, serialize(record), enveloped=True)
