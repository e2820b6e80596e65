"""Records in XML files."""

from collections.abc import Iterator
from copy import deepcopy
from pathlib import Path

from lxml import etree

from stook_harvester.hub.harvests import XmlHarvest
from stook_harvester.readers import Fact, Found, UnreadableError, Unusable
from stook_harvester.readers.ids import HASHED_IDS, compile_id, hashed_id
from stook_harvester.readers.oai_records import RECORD, identifier_of, is_deleted, read_record
from stook_rules.namespaces import NAMESPACES, OAI
from stook_rules.xml import SAFE_PARSING, Element, XmlError, oai_metadata, serialize

XML_SUFFIXES = (".xml",)


def read_xml(config: XmlHarvest, file: Path, name: str) -> Iterator[Fact]:
    id_path = compile_id(config.id) if config.id else None
    try:
        for element in _records(file, config.record):
            yield from _read(element, f"{name}, line {element.sourceline}", config, id_path)
    except etree.XMLSyntaxError as error:
        raise UnreadableError(str(XmlError.of(error))) from error


def _read(
    element: Element, origin: str, config: XmlHarvest, id_path: etree.XPath | None
) -> Iterator[Fact]:
    envelope = element if element.tag == RECORD else next(element.iterancestors(RECORD), None)
    record_id = "" if envelope is None else identifier_of(envelope)
    if id_path is not None and not is_deleted(element):
        # A copy is a document of its own, in which a path that starts with / sees one record.
        starts = [each for each in (element, oai_metadata(element)) if each is not None]
        record_id = next(filter(None, (str(id_path(deepcopy(each))) for each in starts)), "")
        if not record_id:
            yield Unusable(origin, "no-id", f"The record has no id at {config.id}.")
            return
    if element is envelope:
        yield read_record(element, record_id, origin)
        return
    xml = serialize(element)
    if not record_id:
        yield HASHED_IDS
    yield Found(record_id or hashed_id(xml), origin, xml)


def _records(file: Path, name: str | None) -> Iterator[Element]:
    """The outermost elements of a name, or else the root. Each is freed when the next is read."""
    with file.open("rb") as stream:
        _, root = next(etree.iterparse(stream, events=["start"], **SAFE_PARSING))
        if name:
            prefix, _, local = name.rpartition(":")
            tag = f"{{{NAMESPACES.get(prefix, '*')}}}{local}"
        else:
            tag = RECORD if root.tag == f"{OAI}OAI-PMH" else root.tag
        stream.seek(0)
        depth, found = 0, False
        for event, element in etree.iterparse(stream, ["start", "end"], tag=tag, **SAFE_PARSING):
            depth += 1 if event == "start" else -1
            if depth == 0:
                found = True
                yield element
                _free(element)
    if name and not found:
        root_name = etree.QName(root).localname
        raise UnreadableError(f"it has no <{name}> element. Its root element is <{root_name}>.")


def _free(element: Element) -> None:
    element.clear()
    while (parent := element.getparent()) is not None:
        while element.getprevious() is not None:
            del parent[0]
        element = parent
