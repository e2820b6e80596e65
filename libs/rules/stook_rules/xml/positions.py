"""Finds where an element is in a record: its path, and its line in the record's text."""

import re
from collections.abc import Callable, Sequence
from typing import TypeAlias

from lxml import etree

from stook_rules.xml import parsing
from stook_rules.xml.parsing import Element

_LAST_LINE = 65535  # libxml2 keeps an element's line in 16 bits, and guesses from here on.

Parse: TypeAlias = Callable[[str], "Positions"]


def written_name(element: Element) -> str:
    local = str(element.tag).rpartition("}")[2]
    return f"{element.prefix}:{local}" if element.prefix else local


class Positions:
    """A parsed record. Making one raises `XmlError`."""

    def __init__(self, document: str) -> None:
        # libxml2 does not count a lone carriage return as the end of a line.
        self._document = re.sub("\r\n?", "\n", document) if "\r" in document else document
        self._late_lines: dict[Element, int] = {}
        self._children: dict[Element, list[Element]] = {}
        self._steps: dict[Element, str] = {}
        self.root = parsing.parse(self._document)
        if len(document) >= _LAST_LINE and self._document.count("\n") + 1 >= _LAST_LINE:
            self.root = self._parse_by_line()

    def at(self, steps: Sequence[int]) -> Element:
        """The element that is reached from the root by taking the nth child at each step."""
        element = self.root
        for step in steps:
            element = self.children(element)[step]
        return element

    def children(self, parent: Element) -> list[Element]:
        if parent not in self._children:
            self._children[parent] = list(parent.iterchildren(etree.Element))
        return self._children[parent]

    def line(self, element: Element) -> int | None:
        """The line on which the element's start tag ends."""
        return self._late_lines.get(element, element.sourceline)

    def location(self, element: Element) -> str:
        """A path with the record's own prefixes, and a position only where a name is repeated."""
        steps = []
        while (parent := element.getparent()) is not None:
            if element not in self._steps:
                self._name_children(parent)
            steps.append(self._steps[element])
            element = parent
        return "/".join(["", written_name(element), *reversed(steps)])

    def _name_children(self, parent: Element) -> None:
        peers: dict[object, list[Element]] = {}
        for child in self.children(parent):
            peers.setdefault(child.tag, []).append(child)
        for group in peers.values():
            for number, child in enumerate(group, 1):
                self._steps[child] = written_name(child) + (f"[{number}]" if len(group) > 1 else "")

    def _parse_by_line(self) -> Element:
        options = parsing.safe_parsing(self._document)
        parser = etree.XMLPullParser(["start"], encoding="utf-8", **options)
        for number, line in enumerate(self._document.encode().splitlines(keepends=True), 1):
            parser.feed(line)
            for _, element in parser.read_events():
                if number >= _LAST_LINE:
                    self._late_lines[element] = number
        return parser.close()
