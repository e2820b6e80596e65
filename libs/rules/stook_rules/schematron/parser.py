"""Parses a Schematron file into a `Schema`."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from stook_records.records import Severity
from stook_rules.errors import Place, RulesError
from stook_rules.schematron.nodes import DECLARATIONS, LETS, SchemaNode, read_schema
from stook_rules.schematron.schema import (
    ALL_PATTERNS,
    DEFAULT_PHASE,
    Assertion,
    Markup,
    Note,
    Pattern,
    Prose,
    Rule,
    Schema,
)
from stook_rules.schematron.variables import in_order, read_lets, with_borrowed
from stook_rules.xml.parsing import Element

_IS_XPATH_1 = {"xslt": True, "xslt1": True, "xslt2": False, "xslt3": False}
_SEVERITIES: dict[str, Severity] = {
    **dict.fromkeys(("warning", "warn", "caution"), "warning"),
    **dict.fromkeys(("info", "information", "informational", "note", "hint", "notice"), "info"),
}
_NOTES = {"diagnostics": "diagnostic", "properties": "property"}


def parse_schema(folder: Path, path: str, phase: str | None = None) -> Schema:
    return _Parser(read_schema(folder, path)).schema(phase or DEFAULT_PHASE)


class _Parser:
    def __init__(self, root: SchemaNode) -> None:
        self._root = root
        self._lets = read_lets(root.children(*LETS))
        self._patterns = root.children("pattern")
        self._abstract_rules = {
            name: rule for each in self._patterns for name, rule in _abstract_rules(each).items()
        }
        self._notes = {
            (kind, note.need("id")): note
            for kind, name in _NOTES.items()
            for group in root.children(kind)
            for note in group.children(name)
        }
        self._names: Counter[str] = Counter()

    def schema(self, phase_name: str) -> Schema:
        root = self._root
        binding = (root.get("queryBinding") or "xslt").lower()
        if binding not in _IS_XPATH_1:
            raise RulesError(
                f'The queryBinding "{binding}" is not supported. Use xslt, xslt2 or xslt3.',
                root.place,
            )
        phase = self._phase(phase_name)
        lets = in_order(self._lets + read_lets(phase.children(*LETS) if phase else ()))
        # All are read, so that an assertion without an id has the same name in every phase.
        patterns = [self._pattern(node) for node in self._patterns if not node.is_abstract]
        return Schema(
            root.file.path,
            phase.need("id") if phase else ALL_PATTERNS,
            _IS_XPATH_1[binding],
            {ns.need("prefix"): ns.need("uri") for ns in root.children("ns")},
            tuple(Markup(node.element, node.file.path) for node in root.children(*DECLARATIONS)),
            lets,
            tuple(with_borrowed(each, lets, patterns) for each in _active(patterns, phase)),
            root.prose(),
            root.labels("schemaVersion"),
        )

    def _phase(self, name: str) -> SchemaNode | None:
        place = Place(self._root.file.path)
        if name == DEFAULT_PHASE:
            name, place = self._root.get("defaultPhase") or ALL_PATTERNS, self._root.place
        phases = {phase.need("id"): phase for phase in self._root.children("phase")}
        if name != ALL_PATTERNS and name not in phases:
            known = ", ".join([*phases, ALL_PATTERNS, DEFAULT_PHASE])
            raise RulesError(f'There is no phase "{name}". The phases are: {known}.', place)
        return phases.get(name)

    def _pattern(self, node: SchemaNode) -> Pattern:
        body = self._instance(node) if node.get("is-a") else node
        own, inherited = node.prose(), body.prose()
        rules = [rule for rule in body.children("rule") if not rule.is_abstract]
        bases = self._abstract_rules | _abstract_rules(body)
        return Pattern(
            node.get("id"),
            node.optional_expression("documents") or body.optional_expression("documents"),
            read_lets(body.children(*LETS), taken=self._lets),
            tuple(self._rule(rule, bases, node.get("id")) for rule in rules),
            Prose(own.title or inherited.title, own.paragraphs or inherited.paragraphs),
            node.labels("id", "role"),
        )

    def _instance(self, node: SchemaNode) -> SchemaNode:
        """The abstract pattern that this one is an instance of, with its parameters."""
        name = node.need("is-a")
        if extras := node.children("rule", *LETS):
            raise RulesError(
                f'A pattern with "is-a" cannot have a <{extras[0].name}> of its own. '
                f'Move it to the abstract pattern "{name}", or to a new pattern.',
                extras[0].place,
            )
        given = {each.need("name").strip(): each.need("value") for each in node.children("param")}
        for each in self._patterns:
            if each.is_abstract and each.get("id") == name:
                return replace(each, parameters=given)
        raise RulesError(f'There is no abstract pattern "{name}".', node.place)

    def _rule(self, node: SchemaNode, bases: dict[str, SchemaNode], pattern_id: str | None) -> Rule:
        parts = list(_extended(node, bases, ()))
        assertions = (part for part in parts if part.name not in LETS)
        return Rule(
            node.expression("context"),
            read_lets(part for part in parts if part.name in LETS),
            tuple(self._assertion(each, node, pattern_id) for each in assertions),
            node.prose(),
            node.labels("context", "id", "role", "flag"),
        )

    def _assertion(self, node: SchemaNode, rule: SchemaNode, pattern_id: str | None) -> Assertion:
        role = node.get("role") or rule.get("role") or ""
        return Assertion(
            node.get("id") or self._new_name(rule.get("id") or pattern_id, node.place),
            node.expression("test"),
            node.name == "report",
            _SEVERITIES.get(role.strip().lower(), "error"),
            node.optional_expression("subject") or rule.optional_expression("subject"),
            tuple(node.text()),
            tuple(self._referred(node, "diagnostics")),
            tuple(self._referred(node, "properties")),
            node.labels("test", "id", "role", "flag", "see"),
        )

    def _referred(self, assertion: SchemaNode, kind: str) -> Iterator[Note]:
        for name in (assertion.get(kind) or "").split():
            if (kind, name) not in self._notes:
                raise RulesError(f'There is no {_NOTES[kind]} "{name}".', assertion.place)
            note = replace(self._notes[kind, name], parameters=assertion.parameters)
            labels = note.language() if kind == "diagnostics" else note.labels("role", "scheme")
            yield Note(name, tuple(note.text()), labels)

    def _new_name(self, owner: str | None, place: Place) -> str:
        """A name for an assertion without an id. No id has a #, so it cannot clash with one."""
        stem = owner or f"{place.file}:{place.line}"
        self._names[stem] += 1
        return f"{stem}#{self._names[stem]}" if owner or self._names[stem] > 1 else stem


def _abstract_rules(pattern: SchemaNode) -> dict[str, SchemaNode]:
    return {rule.need("id"): rule for rule in pattern.children("rule") if rule.is_abstract}


def _active(patterns: Sequence[Pattern], phase: SchemaNode | None) -> Sequence[Pattern]:
    if phase is None:
        return patterns
    wanted = {node.need("pattern"): node for node in phase.children("active")}
    for name, node in wanted.items():
        if all(pattern.id != name for pattern in patterns):
            raise RulesError(f'There is no pattern "{name}".', node.place)
    return [pattern for pattern in patterns if pattern.id in wanted]


def _extended(
    rule: SchemaNode, bases: dict[str, SchemaNode], extending: tuple[Element, ...]
) -> Iterator[SchemaNode]:
    """A rule's lets and assertions, with those of the rules that it extends."""
    if rule.element in extending:
        raise RulesError("This rule extends itself.", rule.place)
    for child in rule.children("assert", "report", "extends", *LETS):
        if child.name != "extends":
            yield child
            continue
        name = child.get("href") or child.need("rule")
        base = child.target() if child.get("href") else bases.get(name)
        if base is None or base.name != "rule":
            raise RulesError(f'There is no abstract rule "{name}".', child.place)
        base = replace(base, parameters=rule.parameters)
        yield from _extended(base, bases, (*extending, rule.element))
