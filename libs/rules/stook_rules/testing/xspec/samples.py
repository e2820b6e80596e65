"""Turns the XML and text inside an XSpec element into one line of XSLT that builds it."""

from collections.abc import Iterator, Mapping
from typing import TypeAlias
from xml.sax.saxutils import escape, quoteattr

from lxml import etree

from stook_rules.bundles.files import XSL
from stook_rules.testing.xspec.vocabulary import XML, X, is_significant, is_yes
from stook_rules.xml.parsing import Element

Namespaces: TypeAlias = Mapping[str | None, str]


def attributes(values: Mapping[str, str | None]) -> str:
    return "".join(f" {name}={quoteattr(v)}" for name, v in values.items() if v is not None)


def declarations(wanted: Namespaces, in_scope: Namespaces) -> str:
    return attributes(
        {
            f"xmlns:{prefix}" if prefix else "xmlns": uri
            for prefix, uri in {None: "", **wanted}.items()
            if in_scope.get(prefix, "") != uri
        }
    )


def content(parent: Element, in_scope: Namespaces) -> str:
    return "".join(_pieces(parent, in_scope))


def _pieces(parent: Element, in_scope: Namespaces) -> Iterator[str]:
    for child in (None, *parent):
        if child is not None and child.tag not in (f"{X}label", f"{X}param"):
            yield _node(child, in_scope)
        text = parent.text if child is None else child.tail
        if text and is_significant(text, parent):
            expands = "{" in text or "}" in text
            yield _text(text, expands and _expands(parent), declarations(parent.nsmap, in_scope))


def _node(node: Element, in_scope: Namespaces) -> str:
    if isinstance(node, etree._Comment):
        return f"<xsl:comment>{_text(node.text or '')}</xsl:comment>"
    if isinstance(node, etree._ProcessingInstruction):
        name = "xsl:processing-instruction"
        return f"<{name} name={quoteattr(node.target)}>{_text(node.text or '')}</{name}>"
    if node.tag == f"{X}text":
        return content(node, in_scope)

    name = _prefixed(node.prefix, etree.QName(node).localname)
    declared, inside = declarations(node.nsmap, in_scope), content(node, node.nsmap)
    values = {_name(key, node): value for key, value in node.items() if key != f"{X}expand-text"}
    if not any(str(each).startswith(XSL) for each in (node.tag, *node.keys())):
        return f"<{name}{declared}{attributes(values)}>{inside}</{name}>"
    # A sample that is itself XSLT would be executed if it were written literally.
    built = "".join(
        f'<xsl:attribute name="{key}">{_text(value, expands=True)}</xsl:attribute>'
        for key, value in values.items()
    )
    return f'<xsl:element name="{name}"{declared}>{built}{inside}</xsl:element>'


def _name(key: str, element: Element) -> str:
    name = etree.QName(key)
    prefixes = {uri: prefix for prefix, uri in element.nsmap.items() if prefix}
    return _prefixed((prefixes | {XML[1:-1]: "xml"}).get(name.namespace or ""), name.localname)


def _prefixed(prefix: str | None, local: str) -> str:
    return f"{prefix}:{local}" if prefix else local


def _text(text: str, expands: bool = False, declared: str = "") -> str:
    options = f' expand-text="yes"{declared}' if expands else ""
    escaped = escape(text, {"\n": "&#10;", "\r": "&#13;"})
    return f"<xsl:text{options}>{escaped}</xsl:text>"


def _expands(element: Element) -> bool:
    for each in (element, *element.iterancestors()):
        if value := each.get("expand-text" if str(each.tag).startswith(X) else f"{X}expand-text"):
            return is_yes(value)
    return False
