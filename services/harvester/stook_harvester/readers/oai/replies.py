"""Parses a provider's reply. If it is not well-formed, it is repaired a record at a time."""

import codecs
import html
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import pairwise

from lxml import etree

from stook_harvester.hub.harvest_config import OaiHarvest
from stook_harvester.readers import Notice, Unusable
from stook_harvester.readers.ids import hashed_id
from stook_harvester.readers.oai.repair import repair_text
from stook_harvester.readers.oai_records import RECORD, identifier_of
from stook_harvester.readers.xml.prefixes import declare_prefixes
from stook_rules.xml.namespaces import OAI
from stook_rules.xml.parsing import FORBIDDEN_CHARACTERS, Element, XmlError, parse

_ANY = r"(?:[\w.-]+:)?"
_OPENING = re.compile(rf"(<!DOCTYPE\s+|<){_ANY}OAI-PMH\b")
_CLOSING = re.compile(rf"</{_ANY}OAI-PMH\s*>")
_HARMLESS = re.compile(r"\s+|<\?(?!php).*?\?>|<!--.*?-->", re.DOTALL)
# A MARC record is called `record` too, but only the protocol's starts with a header.
_RECORD_START = re.compile(rf"<({_ANY})record(?:\s[^<>]*)?>\s*<\1header\b")
_THROUGH_RECORD_END = re.compile(rf".*</{_ANY}record\s*>", re.DOTALL)
_IDENTIFIER = re.compile(rf"<{_ANY}identifier(?:\s[^<>]*)?>([^<]*)<")
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")

_TRIMMED = Notice(
    "The provider sends blank lines or other text outside its XML, such as PHP notices. They were "
    "trimmed. Tell the contributor, since other harvesters will fail on them."
)
_RENAMED = Notice("The provider's replies lack the OAI-PMH namespace, and were read as if in it.")


class NotOaiError(Exception):
    """The reply is not OAI-PMH at all."""


@dataclass(frozen=True, slots=True)
class Reply:
    """`broken` has the records that are beyond repair, which `root` lacks."""

    root: Element
    notices: list[Notice] = field(default_factory=list)
    broken: list[Unusable] = field(default_factory=list)


def read_reply(data: bytes, config: OaiHarvest) -> Reply:
    """Raises `NotOaiError`, or `XmlError` if the envelope itself is cut off or beyond repair."""
    text, notices = _decode(data, config.encoding)
    text, trimmed = _trim(text)
    notices += [_TRIMMED] * trimmed
    try:
        reply = Reply(parse(text.encode(errors="surrogateescape")), notices)
    except XmlError:
        reply = _parse_by_record(text, notices, config.namespaces)
    if _set_oai_namespace(reply.root):
        notices.append(_RENAMED)
    return reply


def _decode(data: bytes, setting: str | None) -> tuple[str, list[Notice]]:
    """The protocol demands UTF-8, so that comes first, whatever the reply declares."""
    with suppress(UnicodeError):
        wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        return data.decode("utf-16" if wide else "utf-8-sig"), []
    declared = found[1].decode() if (found := _DECLARED.match(data)) else "utf-8"
    with suppress(UnicodeError, LookupError):
        if setting:
            return data.decode(setting), []
        # Text that declares Latin-1 usually has the quotation marks of Windows-1252.
        text = data.decode("cp1252" if codecs.lookup(declared).name == "iso8859-1" else declared)
        return text, [Notice(f"The provider sends {declared}, though OAI-PMH demands UTF-8.")]
    return data.decode("utf-8-sig", errors="surrogateescape"), []


def _trim(text: str) -> tuple[str, bool]:
    opening = _OPENING.search(text)
    if not opening:
        raise NotOaiError
    closing = _CLOSING.search(text, max(0, text.rfind("</", 0, text.rfind("OAI-PMH"))))
    if not closing:
        raise XmlError("it ends before </OAI-PMH>", None)
    before, after = text[: opening.start()], text[closing.end() :]
    trimmed = before.find("<?xml ") > 0 or bool(_HARMLESS.sub("", before + after))
    return text[opening.start() : closing.end()], trimmed


def _parse_by_record(text: str, notices: list[Notice], namespaces: Mapping[str, str]) -> Reply:
    """Each record is parsed inside the envelope, so it keeps the namespaces declared there."""
    entities = "<!ENTITY" in text
    starts = [found.start() for found in _RECORD_START.finditer(text)]
    last = _THROUGH_RECORD_END.match(text, starts[-1]) if starts else None
    first, end = (starts[0], last.end()) if last else (len(text), len(text))
    (head, notes), (tail, more) = (
        repair_text(text[:first], entities),
        repair_text(text[end:], entities),
    )
    notices += (Notice(f"In the provider's replies: {note}") for note in notes + more)
    reply = Reply(_parse(head + tail, namespaces, []), notices)
    for piece in _pieces(text, [*starts, end] if last else []):
        repaired, notes = repair_text(piece, entities)
        try:
            root = _parse(head + repaired + tail, namespaces, notes)
        except XmlError as error:
            reply.broken.append(_broken(repaired, error))
            continue
        _set_oai_namespace(root)
        for record in root.iterfind(f"*/{RECORD}"):
            notices += (Notice(note, identifier_of(record) or None) for note in notes)
            reply.root[root.index(next(record.iterancestors()))].append(record)
    return reply


def _parse(text: str, namespaces: Mapping[str, str], notes: list[str]) -> Element:
    with suppress(XmlError):
        return parse(text)
    text, added = declare_prefixes(text, namespaces)
    notes += (f'The prefix "{each}" is never declared, so Stook declared it.' for each in added)
    return parse(text)


def _pieces(text: str, bounds: list[int]) -> Iterator[str]:
    for start, end in pairwise(bounds):
        whole = _THROUGH_RECORD_END.match(text, start, end)
        yield whole[0] if whole else text[start:end]


def _broken(piece: str, error: XmlError) -> Unusable:
    found = _IDENTIFIER.search(piece)
    name = " ".join(FORBIDDEN_CHARACTERS.sub("", html.unescape(found[1])).split()) if found else ""
    advice = "Ask the contributor to correct it."
    reason = f"The record is not well-formed XML: {error.problem}. {advice}"
    return Unusable(name or hashed_id(piece), "not-well-formed", reason)


def _set_oai_namespace(root: Element) -> bool:
    """Put an envelope that has the wrong namespace, or none, in the right one."""
    wrong = etree.QName(root).namespace
    if root.tag == f"{OAI}OAI-PMH":
        return False
    pending = [root]
    while pending:
        name = etree.QName(element := pending.pop())
        if name.namespace == wrong:
            element.tag = OAI + name.localname
            pending += () if name.localname == "metadata" else element.iterchildren("*")
    return True
