"""Writes OAI-PMH replies. Records are inserted as stored, so their prefixes stay as written."""

import re
import time
from collections.abc import Iterable, Mapping
from functools import lru_cache
from xml.sax.saxutils import escape, quoteattr

from lxml import etree

from stook_oai_provider.ledger.entries import LedgerEntry
from stook_rules.xml.namespaces import NAMESPACES

_OPENING = (
    '<?xml version="1.0" encoding="UTF-8"?>\n'
    f'<OAI-PMH xmlns="{NAMESPACES["oai"]}" xmlns:xsi="{NAMESPACES["xsi"]}" '
    f'xsi:schemaLocation="{NAMESPACES["oai"]} {NAMESPACES["oai"]}OAI-PMH.xsd">\n'
)
_ROOT_NAME = re.compile(r"<[^\s/>]+")
_ROOT_WITH_DEFAULT = re.compile(r"""<[^\s/>]+(\s+[^\s=>]+=("[^"]*"|'[^']*'))*?\s+xmlns=""")
_UNPREFIXED = re.compile(r"<[^\s/>:!?]++[\s/>]")
_ANY_URI = etree.XMLSchema(
    etree.XML(
        '<schema xmlns="http://www.w3.org/2001/XMLSchema">'
        '<element name="uri" type="anyURI"/></schema>'
    )
)


@lru_cache(maxsize=256)  # A run gives all its records one datestamp.
def timestamp(seconds: float) -> str:
    return time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(seconds))


def text(tag: str, content: str, attributes: Mapping[str, object] | None = None) -> str:
    """An element that holds text."""
    pairs = "".join(f" {name}={quoteattr(str(v))}" for name, v in (attributes or {}).items())
    return f"<{tag}{pairs}>{escape(content)}</{tag}>"


def group(tag: str, *children: str) -> str:
    """An element that holds elements."""
    return f"<{tag}>{''.join(children)}</{tag}>\n"


def envelope(at: float, base_url: str, arguments: Mapping[str, str], body: Iterable[str]) -> bytes:
    # The schema wants a URI there, and a request may ask for anything.
    echoed = {k: v for k, v in arguments.items() if k != "identifier" or _is_uri(v)}
    head = text("responseDate", timestamp(at)) + text("request", base_url, echoed)
    # Part by part, since one wide character would widen all of a page's string.
    return b"".join(map(str.encode, (_OPENING, head, "\n", *body, "</OAI-PMH>\n")))


def header(line: LedgerEntry, prefix: str) -> str:
    status = ' status="deleted"' if line.is_gone_from(prefix) else ""
    return (
        f"<header{status}><identifier>{escape(line.claim.identifier)}</identifier>"
        f"<datestamp>{timestamp(line.datestamp)}</datestamp>{_set_specs(line.claim.sets)}</header>"
    )


@lru_cache(maxsize=256)
def _set_specs(sets: str) -> str:
    return "".join(f"<setSpec>{spec}</setSpec>" for spec in sets.split())


def metadata(xml: str) -> str:
    # An element with no namespace must not fall into the envelope's.
    if _UNPREFIXED.search(xml) and not _ROOT_WITH_DEFAULT.match(xml):
        xml = _ROOT_NAME.sub(r'\g<0> xmlns=""', xml, count=1)
    return f"<metadata>{xml}</metadata>"


def _is_uri(value: str) -> bool:
    element = etree.Element("uri")
    element.text = value
    return _ANY_URI.validate(element)
