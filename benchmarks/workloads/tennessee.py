"""Reads the real Dublin Core records that the Digital Library of Tennessee keeps as samples."""

import os
import sys
from pathlib import Path

from lxml import etree

from stook_records import Record
from stook_rules.xml.namespaces import NAMESPACES, OAI
from stook_rules.xml.parsing import oai_metadata, serialize

_OAI_DC = f"{{{NAMESPACES['oai_dc']}}}dc"


def checkout() -> Path:
    if not (path := os.environ.get("STOOK_TEST_DLTN_XSLT")):
        sys.exit("Set STOOK_TEST_DLTN_XSLT to a checkout of DigitalLibraryofTennessee/DLTN_XSLT.")
    return Path(path).resolve()


def records(folder: Path) -> list[Record]:
    """Each oai_dc record in its `oai:record` envelope, as with `keep_header`."""
    parser = etree.XMLParser(recover=True, resolve_entities=False)
    found = []
    for path in sorted((folder / "Sample_Data").rglob("*.xml")):
        if not (data := path.read_bytes()) or (root := etree.fromstring(data, parser)) is None:
            continue
        for record in root.iter("{*}record"):
            if _is_dublin_core(record):
                identifier = record.findtext(f"{OAI}header/{OAI}identifier", "").strip()
                found.append(Record(identifier, serialize(record)))
    return found


def _is_dublin_core(record: etree._Element) -> bool:
    for part in (record, *record.iterfind("{}*"), *record.iterfind("{*}header/{}*")):
        if not str(part.tag).startswith("{"):  # Some files were saved without OAI's namespace.
            part.tag = f"{OAI}{part.tag!s}"
    metadata = oai_metadata(record)
    return metadata is not None and metadata.tag == _OAI_DC
