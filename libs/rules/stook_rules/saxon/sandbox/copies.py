"""Serializes a parsed stylesheet, with each element on the line that it came from."""

from collections.abc import Iterator
from typing import Any
from xml.sax.saxutils import escape

from lxml import etree

from stook_rules.xml.parsing import Element, quoted
from stook_rules.xml.positions import written_name


def same_lines(root: Element) -> str:
    """The only line breaks are inside start tags, so that Saxon's errors name the author's line."""
    parts, line = [], 1
    names: list[str] = []
    declared: list[tuple[str, str]] = []
    item: Any
    for event, item in etree.iterwalk(root, events=("start-ns", "start", "end")):
        if event == "start-ns":
            prefix, uri = item
            declared.append((f"xmlns:{prefix}" if prefix else "xmlns", uri or ""))
        elif event == "end":
            parts.append(f"</{names.pop()}>{_text(item.tail)}")
        else:
            breaks = max((item.sourceline or 0) - line, 0)
            line += breaks
            names.append(written_name(item))
            pairs = (*declared, *_attributes(item))
            parts += [f"<{names[-1]}", *(f" {name}={quoted(value)}" for name, value in pairs)]
            parts += ["\n" * breaks, f">{_text(item.text)}"]
            declared.clear()
    return "".join(parts)


def _attributes(element: Element) -> Iterator[tuple[str, str]]:
    for position, (key, value) in enumerate(element.items(), 1):
        # Only XPath tells which of a namespace's prefixes an attribute was written with.
        yield element.xpath(f"name(@*[{position}])") if "}" in key else key, value


def _text(text: str | None) -> str:
    return escape(text).replace("\n", "&#10;").replace("\r", "&#13;") if text else ""
