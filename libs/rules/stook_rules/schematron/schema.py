"""A schema with its includes, abstract parts and phase already resolved."""

from dataclasses import dataclass

from stook_records.records import Severity
from stook_rules.errors import Place
from stook_rules.xml import Element


@dataclass(frozen=True, slots=True)
class Expression:
    xpath: str
    place: Place


@dataclass(frozen=True, slots=True)
class Markup:
    """XML that goes into the compiled stylesheet as it is, such as an xsl:function."""

    element: Element
    file: str


@dataclass(frozen=True, slots=True)
class Let:
    name: str
    value: Expression | Markup


@dataclass(frozen=True, slots=True)
class Assertion:
    """An assert, which fires when its test is false, or a report, which fires when it is true."""

    name: str
    test: Expression
    is_report: bool
    severity: Severity
    diagnostic: str | None
    subject: Expression | None
    message: tuple[str | Expression, ...]


@dataclass(frozen=True, slots=True)
class Rule:
    context: Expression
    lets: tuple[Let, ...]
    assertions: tuple[Assertion, ...]


@dataclass(frozen=True, slots=True)
class Pattern:
    """Rules of which only the first that matches a node is applied to it."""

    lets: tuple[Let, ...]
    rules: tuple[Rule, ...]


@dataclass(frozen=True, slots=True)
class Schema:
    path: str
    is_xpath_1: bool
    namespaces: dict[str, str]
    declarations: tuple[Markup, ...]
    lets: tuple[Let, ...]
    patterns: tuple[Pattern, ...]
