"""Compiling schemas to one batch driver.

A rule's context becomes an expression that selects its nodes, not a template. That spares a walk
of the record for each pattern, and lets a schema's variables be local, as a batch needs them to be.

For each record the driver gives an array with a member for each schema. That is a caught error,
or an array of `[assertion number, message, location, steps to the nearest element]`.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr

from lxml import etree

from stook_rules import batching
from stook_rules.batching import OWN
from stook_rules.errors import Place
from stook_rules.expressions import alternatives, without_predicates
from stook_rules.schematron.schema import Assertion, Expression, Let, Markup, Pattern, Schema
from stook_rules.xml import Element

_XS = "http://www.w3.org/2001/XMLSchema"
_PATH = re.compile(r"[\w@*/:.-]+(?:\(\))?")

# A step has a position only where the node has siblings of its kind and name.
_LOCATION = " ".join(
    f"""
    <xsl:function name="{OWN}location">
    <xsl:param name="node"/>
    <xsl:sequence select="'/' || string-join(
        for $step in $node/ancestor-or-self::node()[..] return
        if ($step instance of attribute()) then '@' || name($step) else
        let $peers := if ($step instance of element())
                then $step/../*[node-name() eq node-name($step)]
                else if ($step instance of text()) then $step/../text()
                else if ($step instance of comment()) then $step/../comment()
                else $step/../processing-instruction(),
            $name := if ($step instance of element()) then name($step)
                else if ($step instance of text()) then 'text()'
                else if ($step instance of comment()) then 'comment()'
                else 'processing-instruction()'
        return if ($peers[2])
            then $name || '[' || count($peers[. &lt;&lt; $step]) + 1 || ']' else $name,
        '/')"/>
    </xsl:function>
    """.split()
)


@dataclass(frozen=True, slots=True)
class Program:
    """A driver's text, the assertions that it numbers, and where each of its lines came from."""

    text: str
    assertions: tuple[Assertion, ...]
    places: Mapping[int, Place]

    def place(self, line: int | None, path: str) -> Place:
        """Where a line of the driver came from, or else just the schema at `path`."""
        return self.places.get(line or 0, Place(path))


def compile_schemas(folder: Path, schemas: Sequence[Schema]) -> Program:
    return _Compiler(folder).program(schemas)


def _selection(context: str) -> str:
    """The expression that selects, from a document, the nodes that match a pattern."""

    def anywhere(pattern: str) -> str:
        if not _PATH.fullmatch(without_predicates(pattern)):
            return f"//({pattern})"
        return f"({pattern})" if pattern.startswith("/") else f"//{pattern}"

    return " | ".join(map(anywhere, alternatives(context)))


class _Compiler:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._parts: list[str] = []
        self._assertions: list[Assertion] = []
        self._places: dict[int, Place] = {}

    def program(self, schemas: Sequence[Schema]) -> Program:
        self._parts += [batching.HEAD, _LOCATION]
        for schema in schemas:
            self._declarations(schema)
        self._parts.append(batching.BEFORE_RECORD)
        with self._xsl("variable", None, {"name": f"{OWN}verdicts", "as": "item()*"}):
            for schema in schemas:
                self._schema(schema)
        self._leaf("sequence", None, {"select": f"array {{${OWN}verdicts}}"})
        self._parts.append(batching.TAIL)
        return Program("".join(self._parts), tuple(self._assertions), self._places)

    def _declarations(self, schema: Schema) -> None:
        for declaration in schema.declarations:
            self._copy(declaration.element, declaration.file, _scope(schema))
        if schema.declarations:
            # Keys and functions see only globals. Rules see the local twins, made for each record.
            for let in {let.name: let for let in schema.lets}.values():
                self._let(let, _scope(schema))

    def _schema(self, schema: Schema) -> None:
        with self._xsl("try", None, {}):
            findings = {"name": f"{OWN}findings", "as": "item()*", **_scope(schema)}
            with self._xsl("variable", Place(schema.path), findings):
                for let in schema.lets:
                    self._let(let, {})
                for pattern in schema.patterns:
                    self._pattern(pattern)
            self._leaf("sequence", None, {"select": f"array {{${OWN}findings}}"})
            self._leaf("catch", None, {"select": batching.CAUGHT})

    def _pattern(self, pattern: Pattern) -> None:
        with self._xsl("sequence", None, {}):  # It ends the scope of the pattern's variables.
            for let in pattern.lets:
                self._let(let, {})
            for number, rule in enumerate(pattern.rules):
                place = rule.context.place
                matches = {"name": f"{OWN}rule{number}", "select": _selection(rule.context.xpath)}
                self._leaf("variable", place, matches)
                unclaimed = " except ".join(f"${OWN}rule{n}" for n in range(number, -1, -1))
                with self._xsl("for-each", place, {"select": unclaimed}):
                    for let in rule.lets:
                        self._let(let, {})
                    for assertion in rule.assertions:
                        self._assertion(assertion)

    def _assertion(self, assertion: Assertion) -> None:
        test = assertion.test
        with self._xsl("choose", test.place, {}):
            with self._xsl("when", test.place, {"test": test.xpath}):
                if assertion.is_report:
                    self._finding(assertion)
            if not assertion.is_report:
                with self._xsl("otherwise", None, {}):
                    self._finding(assertion)

    def _finding(self, assertion: Assertion) -> None:
        with self._xsl("variable", None, {"name": f"{OWN}message"}):
            for part in assertion.message:
                if isinstance(part, Expression):
                    self._leaf("value-of", part.place, {"select": part.xpath})
                else:
                    with self._xsl("text", None, {}):
                        self._text(part)
        subject = assertion.subject or Expression(".", assertion.test.place)
        finding = (
            f"(({subject.xpath}), .)[1] ! [{len(self._assertions)}, string(${OWN}message), "
            f"{OWN}location(.), array {{ancestor-or-self::*[parent::*] ! "
            "count(preceding-sibling::*)}]"
        )
        self._leaf("sequence", subject.place, {"select": finding})
        self._assertions.append(assertion)

    def _let(self, let: Let, scope: Mapping[str, str]) -> None:
        value, attributes = let.value, {"name": let.name, **scope}
        if isinstance(value, Markup):
            with self._xsl("variable", Place(value.file, value.element.sourceline), attributes):
                self._copy_content(value.element, value.file)
        else:
            self._leaf("variable", value.place, {**attributes, "select": value.xpath})

    def _copy(self, element: Element, file: str, scope: Mapping[str, str]) -> None:
        attributes = dict(scope)
        for prefix, uri in element.nsmap.items():
            attributes[f"xmlns:{prefix}" if prefix else "xmlns"] = uri
        prefixes = {uri: prefix for prefix, uri in element.nsmap.items() if prefix}
        for key, value in element.items():
            name = etree.QName(key)
            prefix = prefixes.get(name.namespace, "xml") if name.namespace else None
            attributes[f"{prefix}:{name.localname}" if prefix else key] = value
        local = etree.QName(element).localname
        tag = f"{element.prefix}:{local}" if element.prefix else local
        with self._element(tag, Place(file, element.sourceline), attributes):
            self._copy_content(element, file)

    def _copy_content(self, element: Element, file: str) -> None:
        self._text(element.text)
        for child in element:
            self._copy(child, file, {})
            self._text(child.tail)

    def _text(self, text: str | None) -> None:
        self._parts.append(escape(text or "", {"\n": "&#10;", "\r": "&#13;"}))

    def _leaf(self, name: str, place: Place | None, attributes: Mapping[str, str]) -> None:
        with self._xsl(name, place, attributes):
            pass

    @contextmanager
    def _xsl(self, name: str, place: Place | None, attributes: Mapping[str, str]) -> Iterator[None]:
        with self._element(f"xsl:{name}", place, attributes):
            yield

    @contextmanager
    def _element(
        self, tag: str, place: Place | None, attributes: Mapping[str, str]
    ) -> Iterator[None]:
        if place and tag.startswith("xsl:"):
            # A lookup file is found from the file whose rule names it.
            attributes = {"xml:base": (self._folder / place.file).as_uri(), **attributes}
        written = "".join(f" {name}={quoteattr(value)}" for name, value in attributes.items())
        if place:
            # Saxon reports the line on which a start tag ends, so each gets a line of its own.
            written += "\n"
            self._places[len(self._places) + 2] = place
        self._parts.append(f"<{tag}{written}>")
        yield
        self._parts.append(f"</{tag}>")


def _scope(schema: Schema) -> dict[str, str]:
    """The attributes that give expressions their schema's prefixes and version of XPath."""
    prefixes = {"xs": _XS, **schema.namespaces}
    scope = {f"xmlns:{prefix}": uri for prefix, uri in prefixes.items()}
    return {**scope, "version": "1.0" if schema.is_xpath_1 else "3.0"}
