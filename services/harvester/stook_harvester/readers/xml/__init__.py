"""Reads records from XML files."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import IO

from lxml import etree

from stook_harvester.hub.harvest_config import XmlHarvest
from stook_harvester.readers import Fact, Notice, Retract, UnreadableError, Unusable
from stook_harvester.readers.context import ReadContext
from stook_harvester.readers.encodings import decode_start, find_encoding
from stook_harvester.readers.oai_records import identifier_of
from stook_harvester.readers.xml.prolog import root_name, streamable, with_prefixes
from stook_harvester.readers.xml.records import Records
from stook_harvester.readers.xml.streaming import NotWellFormedError, pieces
from stook_records.limits import MIB, RECORD_BYTES
from stook_rules.xml.namespaces import NAMESPACES
from stook_rules.xml.parsing import Element

XML_SUFFIXES = (".xml",)

_PROLOG_CHARACTERS = MIB
_CHUNK_CHARACTERS = 64 * 1024
_DECLARATION = re.compile(r"([\s\ufeff]*)<\?xml\s[^<>]*\?>")
_DECLARED = re.compile(r"""\s*<\?xml\s[^<>]*encoding\s*=\s*["']([\w.:-]+)""")
_REPLY_PARTS = ("error", "resumptionToken")
_MORE_PAGES = Notice(
    "A saved OAI-PMH reply ends with a resumption token, so its list has more pages. Check that "
    'they are all among the files, or harvest the feed itself with kind = "oai".'
)


def read_xml(config: XmlHarvest, context: ReadContext, file: Path, name: str) -> Iterator[Fact]:
    with file.open("rb") as stream:
        declared = _DECLARED.match(decode_start(stream.read(4096)))
        decoding = find_encoding(stream, config.encoding, declared[1] if declared else None)
    if decoding.warning:
        yield Notice(f"{name}: {decoding.warning}")
    known = NAMESPACES | config.namespaces
    added: dict[str, str] = {}
    while True:
        try:
            with file.open(encoding=decoding.encoding) as text:
                yield from _read_text(config, context, text, name, added)
            return
        except NotWellFormedError as error:
            if not (missing := sorted((error.prefixes & known.keys()) - added.keys())):
                raise
        # Only the root can declare a prefix for all of the file, so the file starts again.
        yield Retract()
        for prefix in missing:
            added[prefix] = uri = known[prefix]
            if prefix not in config.namespaces:
                yield Notice(f'{name}: The prefix "{prefix}" is not declared. It was read as {uri}')


def _read_text(
    config: XmlHarvest,
    context: ReadContext,
    text: IO[str],
    name: str,
    prefixes: Mapping[str, str],
) -> Iterator[Fact]:
    start = text.read(_PROLOG_CHARACTERS)
    if declaration := _DECLARATION.match(start):
        start = "\n" * declaration[0].count("\n") + start[declaration.end() :]
        if declaration[1]:
            yield Notice(f"{name}: Blank space before the XML declaration was passed over.")
    root = _root_of(start)
    is_reply = root == "OAI-PMH"
    records = Records(config, name, default="record" if is_reply else root)
    chunks = _chunks(with_prefixes(streamable(start), prefixes), text, context)
    tags = [records.tag, "{*}record", *(f"{{*}}{each}" for each in _REPLY_PARTS if is_reply)]
    found = False
    for piece in pieces(chunks, start, tags, records.may_hold):
        element = piece.element
        if piece.too_large:
            facts: Iterator[Fact] = _too_large(element, records.origin(element), config)
        elif is_reply and etree.QName(element).localname in _REPLY_PARTS:
            yield from _read_reply_part(element)
            continue
        else:
            facts = records.read(element)
        for fact in facts:
            found = True
            yield fact
    if is_reply and not found:
        yield Notice(f"{name}: This saved OAI-PMH reply holds no records.")
    elif not found:
        raise UnreadableError(f"it has no <{config.record}> element. Its root element is <{root}>.")
    elif not config.record and root.lower().endswith(("collection", "records")):
        yield Notice(
            f"Each <{root}> was read as one record. If it holds many, name their element with "
            "`record` in [harvest]."
        )


def _root_of(start: str) -> str:
    if not start.strip():
        raise UnreadableError("it is empty.")
    root = root_name(start)
    if root is None:
        shown = ascii(start.lstrip()[:40])
        raise UnreadableError(f"it does not start as XML does, but with {shown}.")
    if root.lower() == "html":
        raise UnreadableError("it is a web page, such as a login page, and not a file of records.")
    return root


def _chunks(start: str, rest: IO[str], context: ReadContext) -> Iterator[bytes]:
    for offset in range(0, len(start), _CHUNK_CHARACTERS):
        yield start[offset : offset + _CHUNK_CHARACTERS].encode()
    while chunk := rest.read(_CHUNK_CHARACTERS):
        context.check()
        yield chunk.encode()


def _too_large(element: Element, origin: str, config: XmlHarvest) -> Iterator[Fact]:
    reason = f"The record is over {RECORD_BYTES // MIB} MiB, which is the limit."
    if element.getparent() is None and not config.record:
        reason += " If the file holds many records, name their element with `record` in [harvest]."
    yield Unusable(identifier_of(element) or origin, "too-large", reason)


def _read_reply_part(element: Element) -> Iterator[Fact]:
    said = " ".join((element.text or "").split())
    if etree.QName(element).localname == "resumptionToken":
        yield from [_MORE_PAGES] if said else []
    elif (code := element.get("code")) != "noRecordsMatch":
        raise UnreadableError(
            f'it is a saved OAI-PMH reply with the error {code} ("{said[:300]}").'
        )
