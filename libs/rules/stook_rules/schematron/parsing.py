"""Reading a Schematron file into a Schema. What cannot be honoured is refused by name."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from lxml import etree

from stook_records.records import Severity
from stook_rules.errors import Place, RulesError
from stook_rules.expressions import LITERAL, VARIABLE
from stook_rules.files import SCHEMATRON, XSLT, RuleFile, is_xslt, resolve, with_includes
from stook_rules.schematron.schema import Assertion, Expression, Let, Markup, Pattern, Rule, Schema
from stook_rules.xml import Element

_IS_XPATH_1 = {"xslt": True, "xslt1": True, "xslt2": False, "xslt3": False}
_SEVERITIES: dict[str, Severity] = {
    **dict.fromkeys(("warning", "warn", "caution"), "warning"),
    **dict.fromkeys(("info", "information", "informational", "note", "hint", "notice"), "info"),
}
_PROSE = {"title", "p"}
_CHILDREN = {
    "schema": {"ns", "let", "phase", "pattern", "diagnostics", "xsl:key", "xsl:function"},
    "phase": {"active", "let"},
    "pattern": {"let", "rule", "param"},
    "rule": {"let", "assert", "report", "extends"},
    "diagnostics": {"diagnostic"},
}
_UNSUPPORTED_ATTRIBUTES = (
    "as",
    "documents",
    "from",
    "properties",
    "severity",
    "visit-each",
    "when",
)


@dataclass(frozen=True, slots=True)
class _Node:
    """An element with its file, and the parameters of the abstract pattern that it is part of."""

    element: Element
    file: RuleFile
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


def parse_schema(folder: Path, path: str) -> Schema:
    return _Parser(with_includes(folder, path)).schema()


class _Parser:
    def __init__(self, files: Sequence[RuleFile]) -> None:
        self._files = {file.path: file for file in files}
        self._root = _Node(files[0].root, files[0])
        self._abstract_rules: dict[str, _Node] = {}
        self._diagnostics: set[str] = set()
        self._names: Counter[str] = Counter()

    def schema(self) -> Schema:
        root = self._root
        if root.name != "schema":
            raise RulesError(
                f"This is not Schematron, whose root is <schema> in the namespace {SCHEMATRON[0]}.",
                root.place,
            )
        binding = (root.get("queryBinding") or "xslt").lower()
        if binding not in _IS_XPATH_1:
            raise RulesError(
                f'The queryBinding "{binding}" is not supported. Use xslt, xslt2 or xslt3.',
                root.place,
            )
        patterns = self._children(root, "pattern")
        self._abstract_rules = {
            rule.need("id"): rule
            for pattern in patterns
            for rule in self._children(pattern, "rule")
            if rule.is_abstract
        }
        self._diagnostics = {
            diagnostic.need("id")
            for group in self._children(root, "diagnostics")
            for diagnostic in self._children(group, "diagnostic")
        }
        phase = self._default_phase()
        declarations = self._children(root, "xsl:key", "xsl:function")
        return Schema(
            root.file.path,
            _IS_XPATH_1[binding],
            {ns.need("prefix"): ns.need("uri") for ns in self._children(root, "ns")},
            tuple(Markup(node.element, node.file.path) for node in declarations),
            self._lets(root) + (self._lets(phase) if phase else ()),
            tuple(self._pattern(node, patterns) for node in self._active(patterns, phase)),
        )

    def _children(self, parent: _Node, *names: str) -> list[_Node]:
        children = []
        for element in parent.element.iterchildren(etree.Element):
            child = self._included(replace(parent, element=element))
            if child.name is None or child.name in _PROSE:
                continue
            if child.name not in _CHILDREN[parent.name or ""]:
                raise RulesError(
                    f"<{child.name}> is not supported in <{parent.name}>.", child.place
                )
            for attribute in _UNSUPPORTED_ATTRIBUTES:
                if attribute in child.element.attrib and not is_xslt(child.element):
                    raise RulesError(
                        f'The attribute "{attribute}" of <{child.name}> is not supported.',
                        child.place,
                    )
            if child.name in names:
                children.append(child)
        return children

    def _included(self, node: _Node) -> _Node:
        seen = []
        while node.name == "include":
            if node.element in seen:
                raise RulesError("This <include> leads back to itself.", node.place)
            seen.append(node.element)
            node = self._target(node)
        return node

    def _target(self, node: _Node) -> _Node:
        """What an `href` refers to: a file's root element, or after a #, the one with that id."""
        href = node.need("href")
        file = self._files[resolve(href, node.place)]
        wanted = href.partition("#")[2]
        for element in file.root.iter(etree.Element):
            if not wanted or element.get("id") == wanted:
                return replace(node, element=element, file=file)
        raise RulesError(f'Nothing in {file.path} has the id "{wanted}".', node.place)

    def _default_phase(self) -> _Node | None:
        name = self._root.get("defaultPhase") or "#ALL"
        phases = {phase.need("id"): phase for phase in self._children(self._root, "phase")}
        if name != "#ALL" and name not in phases:
            raise RulesError(f'There is no phase "{name}".', self._root.place)
        return phases.get(name)

    def _active(self, patterns: Sequence[_Node], phase: _Node | None) -> list[_Node]:
        concrete = [pattern for pattern in patterns if not pattern.is_abstract]
        if phase is None:
            return concrete
        wanted = {node.need("pattern"): node for node in self._children(phase, "active")}
        for name, node in wanted.items():
            if all(pattern.get("id") != name for pattern in concrete):
                raise RulesError(f'There is no pattern "{name}".', node.place)
        return [pattern for pattern in concrete if pattern.get("id") in wanted]

    def _lets(self, parent: _Node) -> tuple[Let, ...]:
        return tuple(map(_let, self._children(parent, "let")))

    def _pattern(self, node: _Node, patterns: Sequence[_Node]) -> Pattern:
        body = node
        if name := node.get("is-a"):
            abstract = [each for each in patterns if each.is_abstract and each.get("id") == name]
            if not abstract:
                raise RulesError(f'There is no abstract pattern "{name}".', node.place)
            given = self._children(node, "param")
            parameters = {each.need("name").strip(): each.need("value") for each in given}
            body = replace(abstract[0], parameters=parameters)
        rules = [rule for rule in self._children(body, "rule") if not rule.is_abstract]
        return Pattern(self._lets(body), tuple(self._rule(rule, node.get("id")) for rule in rules))

    def _rule(self, node: _Node, pattern_id: str | None) -> Rule:
        context = node.expression("context")
        if re.search(r"(?<![\w.-])current\s*\(", LITERAL.sub("", context.xpath)):
            raise RulesError(
                "current() is not supported in a rule's context. Move it to a test.", node.place
            )
        parts = list(self._extended(node, ()))
        return Rule(
            context,
            tuple(_let(part) for part in parts if part.name == "let"),
            tuple(self._assertion(part, node, pattern_id) for part in parts if part.name != "let"),
        )

    def _extended(self, rule: _Node, extending: tuple[Element, ...]) -> Iterator[_Node]:
        """A rule's lets and assertions, with those of the rules that it extends."""
        if rule.element in extending:
            raise RulesError("This rule extends itself.", rule.place)
        for child in self._children(rule, "let", "assert", "report", "extends"):
            if child.name != "extends":
                yield child
                continue
            name = child.get("href") or child.need("rule")
            base = self._target(child) if child.get("href") else self._abstract_rules.get(name)
            if base is None or base.name != "rule":
                raise RulesError(f'There is no abstract rule "{name}".', child.place)
            base = replace(base, parameters=rule.parameters)
            yield from self._extended(base, (*extending, rule.element))

    def _assertion(self, node: _Node, rule: _Node, pattern_id: str | None) -> Assertion:
        diagnostics = (node.get("diagnostics") or "").split()
        for name in diagnostics:
            if name not in self._diagnostics:
                raise RulesError(f'There is no diagnostic "{name}".', node.place)
        role = node.get("role") or rule.get("role") or ""
        subject = next((each for each in (node, rule) if each.get("subject")), None)
        return Assertion(
            node.get("id") or self._new_name(rule.get("id") or pattern_id, node.place),
            node.expression("test"),
            node.name == "report",
            _SEVERITIES.get(role.strip().lower(), "error"),
            diagnostics[0] if diagnostics else None,
            subject.expression("subject") if subject else None,
            tuple(_message(node)),
        )

    def _new_name(self, owner: str | None, place: Place) -> str:
        """A name for an assertion without an id. No id has a #, so it cannot clash with one."""
        stem = owner or f"{place.file}:{place.line}"
        self._names[stem] += 1
        return f"{stem}#{self._names[stem]}" if owner or self._names[stem] > 1 else stem


def _let(node: _Node) -> Let:
    has_content = len(node.element) > 0 or (node.element.text or "").strip()
    if has_content and node.get("value") is None:
        return Let(node.need("name"), Markup(node.element, node.file.path))
    return Let(node.need("name"), node.expression("value"))


def _message(node: _Node) -> Iterator[str | Expression]:
    yield node.element.text or ""
    for element in node.element.iterchildren(etree.Element):
        child = replace(node, element=element)
        match child.name:
            case "value-of" | "xsl:value-of":
                yield child.expression("select")
            case "name":
                path = child.get("path") or "."
                # The standard says that `path` selects a node; many schemas give a name instead.
                name = f"({path})[1] ! (if (. instance of node()) then name() else .)"
                yield Expression(name, child.place)
            case "emph" | "dir" | "span" | None:
                yield from _message(child)
            case _:
                raise RulesError(f"<{child.name}> is not supported in a message.", child.place)
        yield element.tail or ""
