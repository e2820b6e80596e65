"""Compiles an XSpec file to a stylesheet that imports the rules and runs all its scenarios.

Its function takes and gives JSON. It gives a pair for each expectation: its number and its verdict.
A Schematron's scenarios take two calls. The first, with null, gives the phase and the records;
the second gets the reports on those.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from importlib.resources import files
from itertools import count
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from stook_rules.bundles.files import XSLT, resolve
from stook_rules.errors import Place, RulesError
from stook_rules.saxon.batching import CAUGHT
from stook_rules.testing.xspec.reader import Description
from stook_rules.testing.xspec.samples import Namespaces, attributes, content, declarations
from stook_rules.testing.xspec.scenarios import Action, Expectation, Layers, Scenario, position
from stook_rules.testing.xspec.vocabulary import X, XspecNode, full_name
from stook_rules.xml import parsing

FUNCTION = "{urn:stook:test}run"

_OWN = "Q{urn:stook:test}"
_RESULT, _CONTEXT = f"Q{X}result", f"Q{X}context"
_ERROR_PARTS = ("code", "description", "value", "module", "line-number", "column-number")
_ERROR = ", ".join(f"'{e}': $Q{{http://www.w3.org/2005/xqt-errors}}{e}" for e in _ERROR_PARTS)


class SourceLine(NamedTuple):
    """A line of the stylesheet, and the place in the test that it comes from."""

    text: str
    place: Place | None = None


def compile_lines(folder: Path, description: Description, prefixes: Namespaces) -> list[SourceLine]:
    """`prefixes` are the Schematron's, which a location may use."""
    return list(_Compiler(folder, description, prefixes).stylesheet())


class _Compiler:
    def __init__(self, folder: Path, description: Description, prefixes: Namespaces) -> None:
        self._folder = folder
        self._description = description
        self._schematron_prefixes = prefixes
        self._samples = count()
        declared = description.root.element.nsmap
        self._in_scope: Namespaces = {**{p: uri for p, uri in declared.items() if p}, "xsl": XSLT}

    def stylesheet(self) -> Iterator[SourceLine]:
        description = self._description
        own_uri = self._uri(description.root.file)
        options = attributes({"version": "3.0", "xml:base": own_uri})
        yield SourceLine(f"<xsl:stylesheet{options}{declarations(self._in_scope, {})}>")
        for path, place in description.rule_files.items():
            if path != description.schematron:
                yield SourceLine(f"<xsl:import{attributes({'href': self._uri(path)})}/>", place)
        yield SourceLine(f'<xsl:variable name="Q{X}xspec-uri" select="static-base-uri()"/>')
        for node in description.variables:
            yield from self._bind(_name(node), Layers((node,)), node.kind)

        running = {n: each for n, each in enumerate(description.scenarios) if each.runs}
        for number, scenario in running.items():
            yield from self._scenario(number, scenario)
        yield SourceLine(
            f'<xsl:function name="Q{FUNCTION}" visibility="public"><xsl:param name="json"/>'
            '<xsl:variable name="reports" select="parse-json($json)"/>'
            '<xsl:variable name="pairs" as="item()*">'
        )
        for node in description.variables:
            if description.schematron and node.kind == "param":
                select = f"['phase', normalize-space(${_name(node)})]"
                yield self._line("sequence", node, {"select": select})
        for number in running:
            yield SourceLine(
                f'<xsl:call-template name="{_OWN}s{number}">'
                f'<xsl:with-param name="{_OWN}reports" select="$reports"/></xsl:call-template>'
            )
        yield SourceLine(
            """</xsl:variable><xsl:sequence select="serialize(array {$pairs}, """
            f"""map {{'method': 'json'}})"/></xsl:function>{_functions()}</xsl:stylesheet>"""
        )

    def _scenario(self, number: int, scenario: Scenario) -> Iterator[SourceLine]:
        yield SourceLine(f'<xsl:template name="{_OWN}s{number}"><xsl:param name="{_OWN}reports"/>')
        yield SourceLine("<xsl:try>")
        for step in scenario.steps:
            if isinstance(step, XspecNode):
                yield from self._bind(_name(step), Layers((step,)))
            elif isinstance(step, Expectation):
                yield from self._expect(step) if step.pending is None else ()
            elif self._description.schematron:
                yield from self._validate(number, step)
            else:
                yield from self._act(step)
        yield SourceLine(
            f"""<xsl:catch select="['s{number}', {CAUGHT}]"/></xsl:try></xsl:template>"""
        )

    def _validate(self, number: int, action: Action) -> Iterator[SourceLine]:
        yield from self._bind(_CONTEXT, action.context)
        yield SourceLine(
            f'<xsl:variable name="{_CONTEXT}" select="{_OWN}wrapped(${_CONTEXT})"/>'
            f"""<xsl:sequence select="['r{number}', {_OWN}record(${_CONTEXT})]"/>"""
            f'<xsl:variable name="{_RESULT}" select="${_OWN}reports?r{number} ! parse-xml(.)/*"/>'
        )

    def _act(self, action: Action) -> Iterator[SourceLine]:
        if action.context:
            yield from self._bind(_CONTEXT, action.context)
        yield SourceLine(
            f'<xsl:variable name="{_RESULT}" as="item()*">' + "<xsl:try>" * action.catches
        )
        layers = action.call or action.context
        passed = []
        for number, node in enumerate(layers.parameters):
            passed.append((node, _name(node) if node.get("name") else f"{_OWN}p{number}"))
            yield from self._bind(passed[-1][1], Layers((node,)))

        context = f"{_OWN}context(${_CONTEXT})"
        if not action.call:
            holder = layers.having("mode") or layers.nodes[-1]
            options = {"select": context, "mode": layers.get("mode")}
            yield self._line("apply-templates", holder, options, _with_parameters(passed))
        elif action.context:
            yield SourceLine(f'<xsl:for-each select="{context}">', action.context.nodes[-1].place)
            yield from (self._call(layers, passed), SourceLine("</xsl:for-each>"))
        else:
            yield self._call(layers, passed)
        catch = f"""<xsl:catch select="map {{'err': map {{{_ERROR}}}}}"/></xsl:try>"""
        yield SourceLine(catch * action.catches + "</xsl:variable>")

    def _call(self, call: Layers, passed: Sequence[tuple[XspecNode, str]]) -> SourceLine:
        template, function = call.having("template"), call.having("function")
        if template and not function:
            options = {"name": template.get("template")}
            return self._line("call-template", template, options, _with_parameters(passed))
        if template or not function:
            raise RulesError('x:call needs either "template" or "function".', call.nodes[-1].place)
        placed = sorted((position(node), name) for node, name in passed)
        if [number for number, _ in placed] != list(range(1, len(placed) + 1)):
            problem = "The positions of the parameters have a gap, or one comes twice."
            raise RulesError(problem, call.nodes[-1].place)
        arguments = ", ".join(f"${name}" for _, name in placed)
        select = f"{function.get('function')}({arguments})"
        return self._line("sequence", function, {"select": select})

    def _expect(self, expectation: Expectation) -> Iterator[SourceLine]:
        node, number = expectation.node, expectation.number
        yield SourceLine("<xsl:try>")
        if node.kind == "expect":
            yield from self._judge(node, number)
        elif location := node.get("location"):
            select = f"[{number}, {_OWN}location(${_CONTEXT}/({location}))]"
            declared = declarations({**node.element.nsmap, **self._schematron_prefixes}, {})
            yield SourceLine(
                f"<xsl:sequence{declared}{attributes({'select': select})}/>", node.place
            )
        else:
            yield SourceLine(f"""<xsl:sequence select="[{number}, '']"/>""")
        yield SourceLine(f'<xsl:catch select="[{number}, {CAUGHT}]"/></xsl:try>')

    def _judge(self, node: XspecNode, number: int) -> Iterator[SourceLine]:
        test, kind = node.get("test"), node.get("result-type")
        compares = node.has_content or any(map(node.get, ("as", "href", "select")))
        actual = f"${_RESULT}"
        if test:
            # With several items there is no context item, and the test must use $x:result.
            yield SourceLine(f'<xsl:variable name="{_OWN}items" select="{_OWN}wrapped({actual})"/>')
            actual = f"if (count(${_OWN}items) eq 1) then ${_OWN}items ! ({test}) else ({test})"
        if test and not compares:
            verdict = f"{_OWN}holds({actual}, ${_RESULT})"
        else:
            yield from self._bind(f"{_OWN}expected", Layers((node,)))
            actual = f"{_OWN}comparable({actual})" if test else actual
            verdict = f"{_OWN}compare(${_OWN}expected, {actual})"
        if kind:
            mismatch = f"map {{'mistyped': true(), 'actual': {_OWN}shown(${_RESULT})}}"
            verdict = f"if (${_RESULT} instance of {kind}) then {verdict} else {mismatch}"
        yield self._line("sequence", node, {"select": f"[{number}, {verdict}]"})

    def _bind(self, name: str, source: Layers, kind: str = "variable") -> Iterator[SourceLine]:
        """A variable with the value that a node's content, `href` and `select` give."""
        select, sample, linked = source.get("select"), source.content, source.having("href")
        holder = source.having("select") or source.nodes[-1]
        if linked:
            path = resolve(linked.get("href") or "", linked.place)
            relative = "../" * holder.file.count("/") + quote(path)
            select = f"doc('{relative}') ! ({select or '.'})"
        elif sample:
            document = f"{_OWN}sample{next(self._samples)}"
            built = content(sample.element, sample.element.nsmap)
            typed = {"name": document, "as": "document-node()"}
            yield self._line("variable", sample, typed, f"<xsl:document>{built}</xsl:document>")
            select = f"${document} ! ({select or 'node()'})"
        options = {"name": name, "as": source.get("as"), "select": select or "()"}
        yield self._line(kind, holder, options)

    def _line(
        self, name: str, node: XspecNode, options: Mapping[str, str | None], inside: str = ""
    ) -> SourceLine:
        """An instruction in which prefixes and relative paths mean what they do at a node."""
        base = None if node.file == self._description.root.file else self._uri(node.file)
        start = declarations(node.element.nsmap, self._in_scope)
        start += attributes({**options, "xml:base": base})
        return SourceLine(f"<xsl:{name}{start}>{inside}</xsl:{name}>", node.place)

    def _uri(self, path: str) -> str:
        return (self._folder / path).as_uri()


def _name(node: XspecNode) -> str:
    if not (written := node.get("name")):
        raise RulesError(f'This x:{node.kind} needs the attribute "name".', node.place)
    name = full_name(written, node.element)
    return f"Q{name}" if name.startswith("{") else name


def _with_parameters(passed: Sequence[tuple[XspecNode, str]]) -> str:
    options = (
        {"name": _name(node), "select": f"${name}", "tunnel": node.get("tunnel")}
        for node, name in passed
    )
    return "".join(f"<xsl:with-param{attributes(each)}/>" for each in options)


@cache
def _functions() -> str:
    library = parsing.parse(files(__package__).joinpath("judging.xsl").read_bytes())
    return "".join(map(parsing.serialize, library.iterchildren("*")))
