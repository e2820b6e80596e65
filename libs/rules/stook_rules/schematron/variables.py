"""Reads a schema's variables, checks their names, and orders them by their dependencies."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

from lxml import etree

from stook_rules.errors import RulesError
from stook_rules.saxon.xpath_syntax import LITERAL, VARIABLE
from stook_rules.schematron.nodes import SchemaNode
from stook_rules.schematron.schema import Expression, Insert, Let, Markup, Pattern


def read_lets(nodes: Iterable[SchemaNode], taken: Sequence[Let] = ()) -> tuple[Let, ...]:
    """The variables of one scope. None may have the name of another, or of one in `taken`."""
    lets = tuple(map(_let, nodes))
    seen = {let.name: let for let in taken}
    for let in lets:
        if first := seen.get(let.name):
            raise RulesError(
                f"The variable ${let.name} is already defined, in {first.place}. "
                "Give one of the two another name.",
                let.place,
            )
        seen[let.name] = let
    return lets


def in_order(lets: Iterable[Let]) -> tuple[Let, ...]:
    """Sort variables so that each follows those it uses. If two share a name, the later wins."""
    named = {let.name: let for let in lets}
    graph = {
        name: [each for each in _uses(let.value) if each in named and each != name]
        for name, let in named.items()
    }
    try:
        return tuple(named[name] for name in TopologicalSorter(graph).static_order())
    except CycleError:
        # A name may be an expression's own, as in `for $x in`. Saxon reports a true circle.
        return tuple(named.values())


def with_borrowed(pattern: Pattern, known: Sequence[Let], patterns: Sequence[Pattern]) -> Pattern:
    """Add each variable that the pattern uses and one other defines, as the standard allows."""
    lets = list(pattern.lets)
    defined = {let.name for let in (*known, *lets)}
    wanted = [name for value in _values(pattern) for name in _uses(value)]
    for name in wanted:
        offers = [let for each in patterns for let in each.lets if let.name == name]
        if name not in defined and len(offers) == 1:
            defined.add(name)
            lets += offers
            wanted += _uses(offers[0].value)
    return replace(pattern, lets=in_order(lets))


def _let(node: SchemaNode) -> Let:
    attribute = "value" if node.name == "let" else "select"
    has_content = len(node.element) > 0 or (node.element.text or "").strip()
    value = (
        Markup(node.element, node.file.path)
        if has_content and node.get(attribute) is None
        else node.expression(attribute)
    )
    return Let(node.need("name"), value, node.get("as"), node.place)


def _uses(value: Expression | Markup) -> list[str]:
    if isinstance(value, Expression):
        return VARIABLE.findall(LITERAL.sub("", value.xpath))
    inside = value.element.iterdescendants(etree.Element)
    return [name for each in inside for text in each.values() for name in VARIABLE.findall(text)]


def _values(pattern: Pattern) -> Iterator[Expression | Markup]:
    yield from filter(None, [pattern.documents])
    yield from (let.value for let in pattern.lets)
    for rule in pattern.rules:
        yield rule.context
        yield from (let.value for let in rule.lets)
        for assertion in rule.assertions:
            yield from filter(None, [assertion.test, assertion.subject])
            notes = (*assertion.diagnostics, *assertion.properties)
            for text in (assertion.message, *(note.text for note in notes)):
                yield from (part.select for part in text if isinstance(part, Insert))
