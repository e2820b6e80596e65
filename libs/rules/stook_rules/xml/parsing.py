"""Parses untrusted XML safely, and serializes it."""

import re
import threading
from typing import Any, TypeAlias
from xml.sax.saxutils import quoteattr

from lxml import etree

from stook_records.errors import StookError
from stook_rules.xml.namespaces import OAI

Element: TypeAlias = etree._Element

# Nothing outside the document is ever read. `huge_tree` lifts libxml2's 10 MB cap on one text
# node, which is below our limit for a record; its limit on entity expansion stays on.
SAFE_PARSING: dict[str, Any] = {
    "resolve_entities": "internal",
    "load_dtd": False,
    "no_network": True,
    "huge_tree": True,
}
# This lets a repeated or odd xml:id pass, but makes libxml2 2.14 read a DTD from the disk whatever
# `load_dtd` says. A resolver is no cure, since lxml does not always ask it.
_WITHOUT_DOCTYPE: dict[str, Any] = SAFE_PARSING | {"collect_ids": False}

_SPECIAL = re.compile(r'[&<>"\n\r\t]')
FORBIDDEN_CHARACTERS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class _Parsers(threading.local):
    """Each thread's parsers for text. Making one is slow, and threads may not share one."""

    def __init__(self) -> None:
        self.plain = etree.XMLParser(encoding="utf-8", **_WITHOUT_DOCTYPE)
        self.with_doctype = etree.XMLParser(encoding="utf-8", **SAFE_PARSING)


_PARSERS = _Parsers()


class XmlError(StookError):
    """A document is not well-formed."""

    def __init__(self, problem: str, line: int | None) -> None:
        super().__init__(problem, line)
        self.problem = problem
        self.line = line

    @classmethod
    def of(cls, error: etree.XMLSyntaxError) -> "XmlError":
        return cls(re.sub(r", line \d+, column \d+$", "", error.msg).strip(), error.lineno or None)

    def __str__(self) -> str:
        return f"line {self.line}: {self.problem}" if self.line else self.problem


def safe_parsing(start: str) -> dict[str, Any]:
    """Parser options for a document. `start` must reach at least to its root element."""
    return SAFE_PARSING if "<!DOCTYPE" in start else _WITHOUT_DOCTYPE


def parse(document: str | bytes) -> Element:
    """The root element. Bytes are decoded as the document declares."""
    if isinstance(document, str):
        data = document.encode()
        parser = (
            _PARSERS.plain if safe_parsing(document) is _WITHOUT_DOCTYPE else _PARSERS.with_doctype
        )
    else:  # In an unknown encoding, only a root element at the very start rules out a DOCTYPE.
        data = document
        parser = etree.XMLParser(**_WITHOUT_DOCTYPE if re.match(rb"<\w", data) else SAFE_PARSING)
    try:
        root: Element = etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        raise XmlError.of(error) from error
    return root


def serialize(element: Element) -> str:
    """An element as a document of its own, with every namespace in scope and no declaration."""
    return etree.tostring(element, encoding="unicode", with_tail=False)


def quoted(value: str) -> str:
    """An attribute's value in its quotes. Most need no escape, and `quoteattr` is slow."""
    return quoteattr(value) if _SPECIAL.search(value) else f'"{value}"'


def oai_metadata(record: Element) -> Element | None:
    """The root element of an `oai:record`'s metadata."""
    for metadata in record.iterchildren(f"{OAI}metadata"):  # `find` takes three times as long.
        for root in metadata.iterchildren(etree.Element):
            return root
    return None
