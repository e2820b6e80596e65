"""Writing a parsed stylesheet out again, with each element on the line that it came from."""

from xml.sax.saxutils import escape, quoteattr

from lxml import etree

from stook_rules.positions import written_name
from stook_rules.xml import Element


def same_lines(root: Element) -> str:
    """The only line breaks are inside start tags, so that Saxon's errors name the author's line."""
    parts = []
    line = 1
    for event, element in etree.iterwalk(root, events=("start", "end")):
        name = written_name(element)
        if event == "end":
            parts.append(f"</{name}>{_text(element.tail)}")
            continue
        breaks = max((element.sourceline or 0) - line, 0)
        line += breaks
        parts += [f"<{name}{_attributes(element)}", "\n" * breaks, f">{_text(element.text)}"]
    return "".join(parts)


def _attributes(element: Element) -> str:
    parent, namespaces = element.getparent(), element.nsmap
    inherited = {} if parent is None else parent.nsmap
    pairs = [
        (f"xmlns:{prefix}" if prefix else "xmlns", uri)
        for prefix, uri in namespaces.items()
        if inherited.get(prefix) != uri
    ]
    for position, (key, value) in enumerate(element.items(), 1):
        # Only XPath tells which of a namespace's prefixes an attribute was written with.
        pairs.append((element.xpath(f"name(@*[{position}])") if "}" in key else key, value))
    return "".join(f" {name}={quoteattr(value)}" for name, value in pairs)


def _text(text: str | None) -> str:
    return escape(text or "", {"\n": "&#10;", "\r": "&#13;"})
