"""Reads a schema's elements and follows its includes. Unsupported features are refused by name."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from lxml import etree

from stook_rules.bundles.files import SCHEMATRON, XSLT, RuleFile, is_xslt, resolve, with_includes
from stook_rules.errors import Place, RulesError
from stook_rules.saxon.xpath_syntax import VARIABLE
from stook_rules.schematron.schema import Expression, Insert, Labels, Prose
from stook_rules.xml.parsing import Element

LETS = ("let", "xsl:variable")
DECLARATIONS = ("xsl:key", "xsl:function", "xsl:template", "xsl:include", "xsl:import")

_PROSE = ("title", "p")
_CHILDREN = {
    "schema": {"ns", "phase", "pattern", "diagnostics", "properties", *LETS, *DECLARATIONS},
    "phase": {"active", *LETS},
    "pattern": {"rule", "param", *LETS},
    "rule": {"assert", "report", "extends", *LETS},
    "diagnostics": {"diagnostic"},
    "properties": {"property"},
}
_UNSUPPORTED_ATTRIBUTES = ("from", "severity", "visit-each", "when")
_LANGUAGE = "{http://www.w3.org/XML/1998/namespace}lang"


@dataclass(frozen=True, slots=True)
class SchemaNode:
    """An element with its file, and the parameters of the abstract pattern that it is part of."""

    element: Element
    file: RuleFile
    files: Mapping[str, RuleFile]
    parameters: Mapping[str, str] = field(default_factory=dict)

    @property
    def name(self) -> str | None:
        """None for a foreign element, which the standard allows as annotation."""
        name = etree.QName(self.element)
        if name.namespace == XSLT:
            return f"xsl:{name.localname}"
        return name.localname if name.namespace in SCHEMATRON else None

    @property
    def place(self) -> Place:
        return self.file.place(self.element)

    @property
    def is_abstract(self) -> bool:
        return self.get("abstract") == "true"

    def get(self, attribute: str) -> str | None:
        value = self.element.get(attribute)
        return value and VARIABLE.sub(lambda found: self.parameters.get(found[1], found[0]), value)

    def need(self, attribute: str) -> str:
        if value := self.get(attribute):
            return value
        raise RulesError(f'<{self.name}> needs the attribute "{attribute}".', self.place)

    def expression(self, attribute: str) -> Expression:
        return Expression(self.need(attribute), self.place)

    def optional_expression(self, attribute: str) -> Expression | None:
        return self.expression(attribute) if self.get(attribute) else None

    def labels(self, *attributes: str) -> Labels:
        return {name: value for name in attributes if (value := self.get(name))}

    def language(self) -> Labels:
        """The `xml:lang` in force, if any."""
        for element in (self.element, *self.element.iterancestors()):
            if language := element.get(_LANGUAGE):
                return {_LANGUAGE: language}
        return {}

    def children(self, *names: str) -> list["SchemaNode"]:
        children = []
        for element in self.element.iterchildren(etree.Element):
            child = replace(self, element=element)._included()
            if child.name not in (None, *_PROSE):
                child._check_in(self)
            if child.name in names:
                children.append(child)
        return children

    def target(self) -> "SchemaNode":
        """What an `href` refers to: a file's root element, or after a #, the one with that id."""
        href = self.need("href")
        file = self.files[resolve(href, self.place)]
        wanted = href.partition("#")[2]
        for element in file.root.iter(etree.Element):
            if not wanted or element.get("id") == wanted:
                return replace(self, element=element, file=file)
        raise RulesError(f'Nothing in {file.path} has the id "{wanted}".', self.place)

    def prose(self) -> Prose:
        def texts(name: str) -> list[str]:
            whole = (each.element.xpath("normalize-space()") for each in self.children(name))
            return [str(text) for text in whole if text]

        # Schematron 1.5 has a pattern's title in an attribute.
        return Prose(" ".join(texts("title")) or self.get("name") or "", tuple(texts("p")))

    def text(self) -> Iterator[str | Insert]:
        yield self.element.text or ""
        for element in self.element.iterchildren(etree.Element):
            child = replace(self, element=element)
            match child.name:
                case "value-of" | "xsl:value-of":
                    yield Insert("value", child.expression("select"))
                case "xsl:copy-of":
                    yield Insert("copy", child.expression("select"))
                case "name":
                    yield Insert("name", Expression(child.get("path") or "name()", child.place))
                case "emph" | "dir" | "span" | None:
                    yield from child.text()
                case _:
                    raise RulesError(f"<{child.name}> is not supported in a message.", child.place)
            yield element.tail or ""

    def _included(self) -> "SchemaNode":
        node, seen = self, []
        while node.name == "include":
            if node.element in seen:
                raise RulesError("This <include> leads back to itself.", node.place)
            seen.append(node.element)
            node = node.target()
        return node

    def _check_in(self, parent: "SchemaNode") -> None:
        if self.name not in _CHILDREN[parent.name or ""]:
            raise RulesError(f"<{self.name}> is not supported in <{parent.name}>.", self.place)
        for attribute in _UNSUPPORTED_ATTRIBUTES:
            if attribute in self.element.attrib and not is_xslt(self.element):
                raise RulesError(
                    f'The attribute "{attribute}" of <{self.name}> is not supported.', self.place
                )


def read_schema(folder: Path, path: str) -> SchemaNode:
    files = with_includes(folder, path)
    root = SchemaNode(files[0].root, files[0], {file.path: file for file in files})
    if root.name != "schema":
        raise RulesError(
            f"This is not Schematron, whose root is <schema> in the namespace {SCHEMATRON[0]}. "
            "The name of any other kind of validation ends in .xsd, .py or .toml.",
            root.place,
        )
    return root
