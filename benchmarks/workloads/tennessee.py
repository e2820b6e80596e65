"""Reads the real Dublin Core records that the Digital Library of Tennessee keeps as samples."""

import os
import sys
from collections.abc import Iterator
from copy import deepcopy
from pathlib import Path
from xml.sax.saxutils import escape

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
    return [Record(_identifier(record), serialize(record)) for record in _elements(folder)]


def listed(folder: Path) -> list[str]:
    """The records as a provider would list them: each id once, and no prefix for OAI's names."""
    return list({_identifier(record): _rewrapped(record) for record in _elements(folder)}.values())


def _elements(folder: Path) -> Iterator[etree._Element]:
    parser = etree.XMLParser(recover=True, resolve_entities=False)
    for path in sorted((folder / "Sample_Data").rglob("*.xml")):
        if (data := path.read_bytes()) and (root := etree.fromstring(data, parser)) is not None:
            yield from filter(_is_dublin_core, root.iter("{*}record"))


def _identifier(record: etree._Element) -> str:
    return record.findtext(f"{OAI}header/{OAI}identifier", "").strip()


def _rewrapped(record: etree._Element) -> str:
    header = "".join(
        f"<{name}>{escape((each.text or '').strip())}</{name}>"
        for name in ("identifier", "datestamp", "setSpec")
        for each in record.iterfind(f"{OAI}header/{OAI}{name}")
    )
    # A copy leaves behind the namespaces of the file that it does not use.
    metadata = serialize(deepcopy(next(record.iter(_OAI_DC))))
    return f"<record><header>{header}</header><metadata>{metadata}</metadata></record>"


def _is_dublin_core(record: etree._Element) -> bool:
    for part in (record, *record.iterfind("{}*"), *record.iterfind("{*}header/{}*")):
        if not str(part.tag).startswith("{"):  # Some files were saved without OAI's namespace.
            part.tag = f"{OAI}{part.tag!s}"
    metadata = oai_metadata(record)
    return metadata is not None and metadata.tag == _OAI_DC
