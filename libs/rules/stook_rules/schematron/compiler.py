"""Compiles schemas into one driver: a stylesheet that checks a batch of records.

A rule's context becomes an expression that selects its nodes, not a template. That spares a walk
of the record for each pattern, and lets a schema's variables be local, as a batch needs them to be.

For each record the driver gives an array with a member for each schema. That is a caught error,
or an array of events, each an array that starts with the number of one of the program's `parts`:

- an assertion that fires: `[number, [message, diagnostics…], steps, rest]`, as in `_PLACE`;
- or, for SVRL: `[number, [message, diagnostics…], path, [properties…]]`;
- and only for SVRL, a pattern, `[number, [documents…]]`, and a rule that fires, `[number]`.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

from stook_rules.errors import Place
from stook_rules.saxon import batching
from stook_rules.saxon.batching import DOCUMENT, OWN
from stook_rules.saxon.xpath_syntax import LITERAL, alternatives, without_predicates
from stook_rules.schematron.schema import (
    Assertion,
    Expression,
    Let,
    Markup,
    Pattern,
    Rule,
    Schema,
    Text,
)
from stook_rules.schematron.writer import Writer

Part: TypeAlias = Pattern | Rule | Assertion

_XS = "http://www.w3.org/2001/XMLSchema"
_PATH = re.compile(r"[\w@*/:.-]+(?:\(\))?")
_FEW_SIBLINGS = 100
_CURRENT = re.compile(r"(?<![\w.-])current\s*\(")

# `steps` has the position among its siblings of each element down to the node, and `rest` is what
# is left of the node's path. A node of another file has no steps, and all of its path in `rest`.
# Counting is quickest among few siblings, but quadratic among many. There an accumulator, which
# Saxon runs only when asked, has the children passed so far in each open element, innermost first.
_PLACE = " ".join(
    f"""
    <xsl:accumulator name="{OWN}passed" initial-value="0">
    <xsl:accumulator-rule match="*" select="0, $value"/>
    <xsl:accumulator-rule match="*" phase="end" select="$value[2] + 1, subsequence($value, 3)"/>
    </xsl:accumulator>
    <xsl:function name="{OWN}place">
    <xsl:param name="node"/><xsl:param name="record"/>
    <xsl:sequence select="$node ! (
        if (not(root() is $record)) then [(), concat(
            document-uri(root()) ! ('doc(&quot;' || . || '&quot;)'), path())]
        else [array {{
                if (ancestor-or-self::*/preceding-sibling::*[{_FEW_SIBLINGS}])
                then ancestor-or-self::*[1] ! reverse(tail(accumulator-before('{OWN}passed')))
                else ancestor-or-self::* ! count(preceding-sibling::*)}},
            if (self::* or not(..)) then ''
            else if (. instance of attribute()) then '/@' || name()
            else let $kind := if (self::text()) then 'text()'
                    else if (self::comment()) then 'comment()' else 'processing-instruction()',
                $peers := if (self::text()) then ../text()
                    else if (self::comment()) then ../comment() else ../processing-instruction()
            return '/' || $kind || $peers[2] ! ('[' || count($peers[. &lt;&lt; $node]) + 1 || ']')
        ])"/>
    </xsl:function>
    """.split()
)


@dataclass(frozen=True, slots=True)
class Program:
    """A driver's text, the parts that it numbers, and where each of its lines came from."""

    text: str
    parts: tuple[Part, ...]
    places: Mapping[int, Place]

    def place(self, line: int | None, path: str) -> Place:
        """Where a line of the driver came from, or else just the schema at `path`."""
        return self.places.get(line or 0, Place(path))


def compile_schemas(folder: Path, schemas: Sequence[Schema], *, for_svrl: bool = False) -> Program:
    return _Compiler(Writer(folder), for_svrl).program(schemas)


class _Compiler:
    def __init__(self, out: Writer, for_svrl: bool) -> None:
        self._out = out
        self._for_svrl = for_svrl
        self._parts: list[Part] = []

    def program(self, schemas: Sequence[Schema]) -> Program:
        out = self._out
        out.markup(batching.HEAD + _PLACE)
        for schema in schemas:
            self._declarations(schema)
        out.markup(batching.BEFORE_RECORD)
        with out.xsl("variable", None, {"name": f"{OWN}verdicts", "as": "item()*"}):
            for schema in schemas:
                self._schema(schema)
        out.leaf("sequence", None, {"select": f"array {{${OWN}verdicts}}"})
        out.markup(batching.TAIL)
        return Program(str(out), tuple(self._parts), out.places)

    def _declarations(self, schema: Schema) -> None:
        for declaration in schema.declarations:
            self._out.copy(declaration.element, declaration.file, _scope(schema))
        if schema.declarations:
            # Keys and functions see only globals. Rules see the local twins, made for each record.
            self._lets(schema.lets, _scope(schema))

    def _schema(self, schema: Schema) -> None:
        out = self._out
        with out.xsl("try", None, {}):
            events = {"name": f"{OWN}events", "as": "item()*", **_scope(schema)}
            with out.xsl("variable", Place(schema.path), events):
                self._lets(schema.lets, {})
                for pattern in schema.patterns:
                    with out.xsl("sequence", None, {}):  # It ends the scope of the variables.
                        self._pattern(pattern)
            out.leaf("sequence", None, {"select": f"array {{${OWN}events}}"})
            out.leaf("catch", None, {"select": batching.CAUGHT})

    def _pattern(self, pattern: Pattern) -> None:
        self._lets(pattern.lets, {})
        documents = pattern.documents
        names = f"({documents.xpath}) ! string()" if documents else "()"
        if self._for_svrl:
            self._event(pattern, documents.place if documents else None, f"array {{{names}}}")
        if documents is None:
            self._rules(pattern.rules)
            return
        with self._out.xsl("for-each", documents.place, {"select": f"{names} ! doc(.)"}):
            self._rules(pattern.rules)

    def _rules(self, rules: Sequence[Rule]) -> None:
        for number, rule in enumerate(rules):
            self._matches(f"{OWN}rule{number}", rule.context)
            unclaimed = " except ".join(f"${OWN}rule{n}" for n in range(number, -1, -1))
            with self._out.xsl("for-each", rule.context.place, {"select": unclaimed}):
                if self._for_svrl:
                    self._event(rule, None)
                self._lets(rule.lets, {})
                for assertion in rule.assertions:
                    self._assertion(assertion)

    def _matches(self, name: str, context: Expression) -> None:
        """A variable with the nodes of the document that match a rule's context."""
        out, place = self._out, context.place
        if not _CURRENT.search(LITERAL.sub("", context.xpath)):
            out.leaf("variable", place, {"name": name, "select": selection(context.xpath)})
            return
        # current() needs a true pattern, and grouping takes one that sees local variables. Each
        # match starts a group, and so does the first item, which is there only for that.
        groups = {"select": "0, . | //node() | //@*", "group-starting-with": context.xpath}
        with (
            out.xsl("variable", None, {"name": name, "as": "node()*"}),
            out.xsl("for-each-group", place, groups),
        ):
            out.leaf("sequence", None, {"select": ".[. instance of node()]"})

    def _assertion(self, assertion: Assertion) -> None:
        out, test = self._out, assertion.test
        with out.xsl("choose", test.place, {}):
            with out.xsl("when", test.place, {"test": test.xpath}):
                if assertion.is_report:
                    self._finding(assertion)
            if not assertion.is_report:
                with out.xsl("otherwise", None, {}):
                    self._finding(assertion)

    def _finding(self, assertion: Assertion) -> None:
        texts = [assertion.message, *(each.text for each in assertion.diagnostics)]
        said = self._texts("said", texts, "string")
        subject = assertion.subject or Expression(".", assertion.test.place)
        node = f"(({subject.xpath})[. instance of node()], .)[1]"
        if self._for_svrl:
            properties = self._texts(
                "property", [e.text for e in assertion.properties], "serialize"
            )
            self._event(assertion, subject.place, said, f"path({node})", properties)
        else:
            place = {"name": f"{OWN}place", "select": f"{OWN}place({node}, {DOCUMENT})"}
            self._out.leaf("variable", subject.place, place)
            self._event(assertion, None, said, f"${OWN}place(1)", f"${OWN}place(2)")

    def _texts(self, name: str, texts: Sequence[Text], function: str) -> str:
        """Put each text in an element. Return an expression for an array of `function(element)`."""
        for number, text in enumerate(texts):
            with (
                self._out.xsl("variable", None, {"name": f"{OWN}{name}{number}"}),
                self._out.element("text", None, {}),
            ):
                self._text(text)
        return f"[{', '.join(f'{function}(${OWN}{name}{n})' for n in range(len(texts)))}]"

    def _text(self, text: Text) -> None:
        for part in text:
            if isinstance(part, str):
                if part:
                    with self._out.xsl("text", None, {}):
                        self._out.text(part)
                continue
            select = part.select.xpath
            if part.kind == "name":
                # Engines differ on whether `path` selects a node to name, or gives the name itself.
                select = f"({select})[1] ! (if (. instance of element()) then name() else .)"
            instruction = "copy-of" if part.kind == "copy" else "value-of"
            self._out.leaf(instruction, part.select.place, {"select": select})

    def _event(self, part: Part, place: Place | None, *members: str) -> None:
        select = f"[{', '.join([str(len(self._parts)), *members])}]"
        self._out.leaf("sequence", place, {"select": select})
        self._parts.append(part)

    def _lets(self, lets: Sequence[Let], scope: Mapping[str, str]) -> None:
        for let in lets:
            attributes = {"name": let.name, **scope, **({"as": let.type} if let.type else {})}
            if isinstance(let.value, Markup):
                with self._out.xsl("variable", let.place, attributes):
                    self._out.copy_content(let.value.element, let.value.file)
            else:
                self._out.leaf("variable", let.place, {**attributes, "select": let.value.xpath})


def selection(context: str) -> str:
    """The expression that selects, from a document, the nodes that match a pattern."""

    def anywhere(pattern: str) -> str:
        if not _PATH.fullmatch(without_predicates(pattern)):
            return f"//({pattern})"
        return f"({pattern})" if pattern.startswith("/") else f"//{pattern}"

    return " | ".join(map(anywhere, alternatives(context)))


def _scope(schema: Schema) -> dict[str, str]:
    """The attributes that give expressions their schema's prefixes and version of XPath."""
    prefixes = {"xs": _XS, **schema.namespaces}
    scope = {f"xmlns:{prefix}": uri for prefix, uri in prefixes.items()}
    return {**scope, "version": "1.0" if schema.is_xpath_1 else "3.0"}
