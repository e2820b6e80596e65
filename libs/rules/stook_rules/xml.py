"""Reading and writing XML that strangers wrote."""

import re
from typing import Any, TypeAlias, TypeVar

from lxml import etree

from stook_records.errors import StookError
from stook_rules.namespaces import OAI

Element: TypeAlias = etree._Element
Parser = TypeVar("Parser", bound="etree.XMLParser[Any]")

# A parser that may meet a DOCTYPE must be `sealed` too. `huge_tree` lifts libxml2's 10 MB cap on a
# text node, which is below our limit for a record; its guard against entity expansion stays on.
SAFE_PARSING: dict[str, Any] = {
    "resolve_entities": "internal",
    "load_dtd": False,
    "no_network": True,
    "huge_tree": True,
    "collect_ids": False,
}

FORBIDDEN_CHARACTERS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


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


class _Nothing(etree.Resolver):
    def resolve(self, url: str | None, public_id: str | None, context: Any, /) -> Any:
        return self.resolve_string("", context)


def sealed(parser: Parser) -> Parser:
    """Without `collect_ids`, libxml2 before 2.15 reads a DTD from disk despite `load_dtd`."""
    parser.resolvers.add(_Nothing())
    return parser


def parse(document: str | bytes) -> Element:
    """The root element. Bytes are decoded as the document declares."""
    encoding = "utf-8" if isinstance(document, str) else None
    data = document.encode() if isinstance(document, str) else document
    parser = sealed(etree.XMLParser(encoding=encoding, **SAFE_PARSING))
    try:
        root: Element = etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        raise XmlError.of(error) from error
    return root


def serialize(element: Element) -> str:
    """An element as a document of its own, with every namespace in scope and no declaration."""
    return etree.tostring(element, encoding="unicode", with_tail=False)


def oai_metadata(record: Element) -> Element | None:
    """The root element of an `oai:record`'s metadata."""
    return record.find(f"{OAI}metadata/*")
