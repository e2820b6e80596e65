"""Turns an element found in a file into a record with an id, or says why it cannot."""

from collections.abc import Iterator
from copy import deepcopy

from lxml import etree

from stook_harvester.hub.harvest_config import XmlHarvest, compile_id
from stook_harvester.readers import Fact, Found, HarvestError, Notice, Unusable
from stook_harvester.readers.ids import HASHED_IDS, hashed_id
from stook_harvester.readers.nesting import is_too_deep, too_deep
from stook_harvester.readers.oai_records import (
    RECORD,
    identifier_of,
    is_deleted,
    read_live_record,
    read_record,
)
from stook_harvester.readers.xml.streaming import outermost
from stook_rules.xml.namespaces import NAMESPACES, OAI
from stook_rules.xml.parsing import Element, oai_metadata, serialize

_RENAMED = Notice("Some OAI-PMH records lack the OAI-PMH namespace, and were read as if in it.")


class Records:
    """The records of one file. `tag` is that of `record`, else `default`."""

    def __init__(self, config: XmlHarvest, name: str, default: str) -> None:
        prefix, _, local = (config.record or default).rpartition(":")
        self.tag = f"{{{(NAMESPACES | config.namespaces).get(prefix, '*')}}}{local}"
        self._config = config
        self._name = name
        self._id = compile_id(config.id, config.namespaces) if config.id else None

    def origin(self, element: Element) -> str:
        return f"{self._name}, line {element.sourceline}"

    def may_hold(self, element: Element) -> bool:
        """Whether it is a record or, as far as it has been read, an OAI-PMH envelope."""
        if self._is_record(element):
            return True
        first = next(element.iterchildren("*"), None)
        return first is None or etree.QName(first).localname == "header"

    def read(self, element: Element) -> Iterator[Fact]:
        is_record = self._is_record(element)
        if _add_oai_namespace(element):
            yield _RENAMED
        if element.tag != RECORD:
            for each in [element] if is_record else outermost(element.iter(self.tag)):
                yield from self._read(each, None)
        elif is_deleted(element) or (metadata := oai_metadata(element)) is None:
            yield read_record(element, identifier_of(element), self.origin(element))
        elif is_record:
            yield from self._read(metadata, element, is_metadata=True)
        elif inner := list(outermost(element.iterfind(f"{OAI}metadata//{self.tag}"))):
            for each in inner:
                yield from self._read(each, element, is_metadata=each is metadata)
        else:
            reason = f"The record's metadata has no <{self._config.record}> element."
            yield Unusable(identifier_of(element) or self.origin(element), "no-metadata", reason)

    def _is_record(self, element: Element) -> bool:
        if self.tag.startswith("{*}"):
            return str(element.tag).rpartition("}")[2] == self.tag[3:]
        return element.tag == self.tag

    def _read(
        self, element: Element, envelope: Element | None, *, is_metadata: bool = False
    ) -> Iterator[Fact]:
        # Kept in its envelope where it can be, so that a replay can follow `keep_header`.
        enveloped = envelope is not None and (is_metadata or self._config.keep_header)
        stored = envelope if envelope is not None and enveloped else element
        origin = self.origin(stored)
        record_id = "" if envelope is None else identifier_of(envelope)
        if is_too_deep(element):
            yield too_deep(record_id or origin)
        elif self._id and not (record_id := self._find_id(self._id, element, envelope)):
            yield Unusable(origin, "no-id", f"The record has no id at {self._config.id}.")
        elif is_metadata and record_id:
            yield Found(record_id, origin, serialize(stored), enveloped=True)
        elif enveloped:
            yield read_live_record(stored, record_id, origin)
        else:
            xml = serialize(element)
            if not record_id:
                yield HASHED_IDS
            yield Found(record_id or hashed_id(xml), origin, xml)

    def _find_id(self, path: etree.XPath, element: Element, envelope: Element | None) -> str:
        starts = [element] if envelope is None else [element, envelope]
        if envelope is not None and self.tag.endswith("}record"):
            starts.reverse()
        try:
            # A copy is a document of its own, in which a path that starts with / sees one record.
            return next(filter(None, (str(path(deepcopy(each))) for each in starts)), "")
        except etree.XPathError as error:
            raise HarvestError(f"`id` in [harvest] is not usable XPath 1.0 ({error}).") from error


def _add_oai_namespace(element: Element) -> bool:
    """Put an OAI-PMH record that has no namespace in the right one."""
    if element.tag != "record" or element.find("header/identifier") is None:
        return False
    if element.find("metadata") is None and element.find("header[@status]") is None:
        return False
    for each in [element, *element.iterchildren("{}*"), *element.iterfind("header/{}*")]:
        each.tag = OAI + etree.QName(each).localname
    return True
