"""Writes a stylesheet, and records where in the rules each of its lines came from."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr

from lxml import etree

from stook_rules.bundles.files import XSL, resolve
from stook_rules.errors import Place
from stook_rules.xml.parsing import Element
from stook_rules.xml.positions import written_name


class Writer:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._parts: list[str] = []
        self.places: dict[int, Place] = {}

    def __str__(self) -> str:
        return "".join(self._parts)

    def markup(self, line: str) -> None:
        """XML that is ready, with no line break in it."""
        self._parts.append(line)

    def copy(self, element: Element, file: str, scope: Mapping[str, str]) -> None:
        attributes = dict(scope)
        for prefix, uri in element.nsmap.items():
            attributes[f"xmlns:{prefix}" if prefix else "xmlns"] = uri
        prefixes = {uri: prefix for prefix, uri in element.nsmap.items() if prefix}
        for key, value in element.items():
            name = etree.QName(key)
            prefix = prefixes.get(name.namespace, "xml") if name.namespace else None
            attributes[f"{prefix}:{name.localname}" if prefix else key] = value
        place = Place(file, element.sourceline)
        if element.tag in (f"{XSL}include", f"{XSL}import") and (href := element.get("href")):
            # The generated stylesheet has no location, so a relative path would have no base.
            attributes["href"] = (self._folder / resolve(href, place)).as_uri()
        with self.element(written_name(element), place, attributes):
            self.copy_content(element, file)

    def copy_content(self, element: Element, file: str) -> None:
        self.text(element.text)
        for child in element:
            self.copy(child, file, {})
            self.text(child.tail)

    def text(self, text: str | None) -> None:
        self._parts.append(escape(text or "", {"\n": "&#10;", "\r": "&#13;"}))

    def leaf(self, name: str, place: Place | None, attributes: Mapping[str, str]) -> None:
        with self.xsl(name, place, attributes):
            pass

    @contextmanager
    def xsl(self, name: str, place: Place | None, attributes: Mapping[str, str]) -> Iterator[None]:
        with self.element(f"xsl:{name}", place, attributes):
            yield

    @contextmanager
    def element(
        self, tag: str, place: Place | None, attributes: Mapping[str, str]
    ) -> Iterator[None]:
        if place and tag.startswith("xsl:"):
            # A lookup file is found from the file whose rule names it.
            attributes = {"xml:base": (self._folder / place.file).as_uri(), **attributes}
        written = "".join(f" {name}={quoteattr(value)}" for name, value in attributes.items())
        if place:
            # Saxon reports the line on which a start tag ends, so each gets a line of its own.
            written += "\n"
            self.places[len(self.places) + 2] = place
        self._parts.append(f"<{tag}{written}>")
        yield
        self._parts.append(f"</{tag}>")
