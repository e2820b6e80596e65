"""Runs a plain schema with lxml, in a fraction of Saxon's time.

Plain means XPath 1.0 with only paths, strings and logic, on which the two engines agree. They
differ about numbers. A record is left to Saxon if a finding quotes it or is not on an element.
"""

import re
from collections.abc import Iterator
from functools import partial

from lxml import etree

from stook_records import Finding
from stook_rules.saxon.xpath_syntax import LITERAL
from stook_rules.schematron.compiler import selection
from stook_rules.schematron.schema import Assertion, Rule, Schema
from stook_rules.xml.parsing import Element
from stook_rules.xml.positions import Positions

_FUNCTIONS = "not|contains|starts-with|normalize-space|local-name|and|or"
_NAME = r"[A-Za-z_][\w.-]*+"
# `*` only where it is a name test, and a name only where it is no other function and no axis.
_PLAIN = re.compile(
    rf"(?:(?:{_FUNCTIONS})\s*\(|{_NAME}(?::(?:{_NAME}|\*))?+(?!\s*[(:])|(?<![^/@(\[])\*"
    r"|!=|[\s/@.|=,()\[\]])*+",
    re.ASCII,
)
_ANY_DEPTH = re.compile(rf"{LITERAL.pattern}|//(?=[A-Za-z_*])")
_OPERATOR = re.compile(r"(?<![\w.:-])(?:div|mod)(?![\w.:-])")


class _NeedsSaxonError(Exception):
    pass


class _Rule:
    def __init__(self, rule: Rule, namespaces: dict[str, str]) -> None:
        compiled = partial(etree.XPath, namespaces=namespaces, regexp=False)
        nodes = f"({_by_descendant(selection(rule.context.xpath))})"
        self.firing = f"{nodes}[{' or '.join(map(_fires, rule.assertions)) or 'false()'}]"
        self.nodes, self.count = compiled(nodes), compiled(f"count({nodes})")
        self.tests = [(each, compiled(_fires(each))) for each in rule.assertions]

    def elements(self, root: Element) -> list[Element]:
        nodes = self.nodes(root)  # lxml leaves the document node out.
        if len(nodes) != self.count(root) or not all(map(etree.iselement, nodes)):
            raise _NeedsSaxonError
        return list(nodes)


class FastPath:
    """Checks records with lxml. `is_whole` is true if lxml can run all the schema's expressions."""

    def __init__(self, schema: Schema) -> None:
        assertions = (a for p in schema.patterns for rule in p.rules for a in rule.assertions)
        self.is_whole = all(map(_fixed_texts, assertions))
        self._patterns = [[_Rule(r, schema.namespaces) for r in p.rules] for p in schema.patterns]
        compiled = partial(etree.XPath, namespaces=schema.namespaces, regexp=False)
        firing = [" or ".join(["false()", *(r.firing for r in rules)]) for rules in self._patterns]
        self._may_fire = list(map(compiled, firing))
        self._any_may_fire = compiled(" or ".join(["false()", *firing]))

    def check(self, record: Positions) -> list[Finding] | None:
        """The record's findings, or None if it needs Saxon."""
        try:
            return list(self._findings(record)) if self._any_may_fire(record.root) else []
        except (_NeedsSaxonError, etree.XPathError):
            return None

    def _findings(self, record: Positions) -> Iterator[Finding]:
        for rules, may_fire in zip(self._patterns, self._may_fire, strict=True):
            claimed: set[Element] = set()
            for rule in rules if may_fire(record.root) else ():
                elements = [each for each in rule.elements(record.root) if each not in claimed]
                claimed.update(elements)
                for element in elements:
                    fired = (assertion for assertion, fires in rule.tests if fires(element))
                    yield from (_finding(each, record, element) for each in fired)


def fast_path_of(schema: Schema) -> FastPath | None:
    """None if the schema is not plain."""
    if (
        not schema.is_xpath_1
        or schema.lets
        or schema.declarations
        or any(pattern.lets or pattern.documents for pattern in schema.patterns)
        or not all(_is_plain(rule) for pattern in schema.patterns for rule in pattern.rules)
    ):
        return None
    try:
        return FastPath(schema)
    except (etree.XPathError, TypeError):  # The latter is for an empty prefix.
        return None


def _finding(assertion: Assertion, record: Positions, element: Element) -> Finding:
    if (texts := _fixed_texts(assertion)) is None:
        raise _NeedsSaxonError
    return assertion.finding(texts, record.location(element), record.line(element))


def _fixed_texts(assertion: Assertion) -> list[str] | None:
    texts = [assertion.message, *(each.text for each in assertion.diagnostics)]
    if assertion.subject or not all(isinstance(part, str) for text in texts for part in text):
        return None
    return ["".join(map(str, text)) for text in texts]


def _is_plain(rule: Rule) -> bool:
    expressions = [rule.context, *(each.test for each in rule.assertions)]
    bare = [LITERAL.sub(" ", each.xpath) for each in expressions]
    return not rule.lets and all(_PLAIN.fullmatch(e) and not _OPERATOR.search(e) for e in bare)


def _fires(assertion: Assertion) -> str:
    return f"{'boolean' if assertion.is_report else 'not'}({_by_descendant(assertion.test.xpath)})"


def _by_descendant(xpath: str) -> str:
    """libxml2 is much quicker with this axis. It means the same, as no predicate is a number."""
    return _ANY_DEPTH.sub(lambda found: "/descendant::" if found[0] == "//" else found[0], xpath)
