"""Telling with lxml, far sooner than Saxon can, that no rule of a plain schema fires on a record.

Plain means XPath 1.0 with only paths, strings and logic, on which the two engines agree. They
differ about numbers. Whatever might fire is left to Saxon, so every finding comes from there.
"""

import re
from collections.abc import Callable

from lxml import etree

from stook_rules.expressions import LITERAL
from stook_rules.schematron.compiler import selection
from stook_rules.schematron.schema import Assertion, Rule, Schema
from stook_rules.xml import Element

Screen = Callable[[Element], bool]

_FUNCTIONS = "not|contains|starts-with|normalize-space|local-name|and|or"
_NAME = r"[A-Za-z_][\w.-]*+"
# `*` only where it is a name test, and a name only where it is no other function and no axis.
_PLAIN = re.compile(
    rf"(?:(?:{_FUNCTIONS})\s*\(|{_NAME}(?::(?:{_NAME}|\*))?+(?!\s*[(:])|(?<![^/@(\[])\*"
    r"|!=|[\s/@.|=,()\[\]])*+",
    re.ASCII,
)
_OPERATOR = re.compile(r"(?<![\w.:-])(?:div|mod)(?![\w.:-])")


def screen_of(schema: Schema) -> Screen | None:
    """A test of whether any rule may fire on a record. None if the schema is not plain."""
    rules = [rule for pattern in schema.patterns for rule in pattern.rules if rule.assertions]
    if (
        not schema.is_xpath_1
        or schema.lets
        or schema.declarations
        or any(pattern.lets or pattern.documents for pattern in schema.patterns)
        or not all(_is_plain(rule) for pattern in schema.patterns for rule in pattern.rules)
    ):
        return None
    firing = (
        f"({selection(rule.context.xpath)})[{' or '.join(map(_fires, rule.assertions))}]"
        for rule in rules
    )
    try:
        xpath = etree.XPath(
            " or ".join(["false()", *firing]), namespaces=schema.namespaces, regexp=False
        )
    except (etree.XPathError, TypeError):
        return None

    def may_fire(root: Element) -> bool:
        try:
            return bool(xpath(root))
        except etree.XPathError:
            return True

    return may_fire


def _is_plain(rule: Rule) -> bool:
    expressions = [rule.context, *(each.test for each in rule.assertions)]
    bare = [LITERAL.sub(" ", each.xpath) for each in expressions]
    return not rule.lets and all(_PLAIN.fullmatch(e) and not _OPERATOR.search(e) for e in bare)


def _fires(assertion: Assertion) -> str:
    return f"{'boolean' if assertion.is_report else 'not'}({assertion.test.xpath})"
