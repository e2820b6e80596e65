"""Defines a parsed schema, with its includes, abstract parts and phase already resolved."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from stook_records.records import Finding, Severity
from stook_rules.errors import Place
from stook_rules.xml.parsing import Element

ALL_PATTERNS = "#ALL"
DEFAULT_PHASE = "#DEFAULT"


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
    type: str | None
    place: Place


@dataclass(frozen=True, slots=True)
class Insert:
    """What a text takes from the record: a value, a node's name, or a copy of nodes."""

    kind: Literal["value", "name", "copy"]
    select: Expression


Text: TypeAlias = tuple[str | Insert, ...]

# The attributes that an SVRL report repeats as they were written, such as `id` and `role`.
Labels: TypeAlias = Mapping[str, str]


@dataclass(frozen=True, slots=True)
class Note:
    """A diagnostic or a property."""

    id: str
    text: Text
    labels: Labels


@dataclass(frozen=True, slots=True)
class Assertion:
    """An assert, which fires when its test is false, or a report, which fires when it is true."""

    name: str
    test: Expression
    is_report: bool
    severity: Severity
    subject: Expression | None
    message: Text
    diagnostics: tuple[Note, ...]
    properties: tuple[Note, ...]
    labels: Labels

    def finding(self, texts: Sequence[str], location: str, line: int | None) -> Finding:
        """`texts` are the message and the diagnostics, as they read for this record."""
        return Finding(
            self.test.place.file,
            self.name,
            " ".join(each.id for each in self.diagnostics) or None,
            self.severity,
            " ".join(" ".join(texts).split() or self.test.xpath.split()),
            location,
            line,
        )


@dataclass(frozen=True, slots=True)
class Prose:
    title: str
    paragraphs: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Rule:
    context: Expression
    lets: tuple[Let, ...]
    assertions: tuple[Assertion, ...]
    prose: Prose
    labels: Labels


@dataclass(frozen=True, slots=True)
class Pattern:
    """A group of rules. Only the first rule that matches a node is applied to it.

    `documents` gives the names of the files that the rules are for, in place of the record.
    """

    id: str | None
    documents: Expression | None
    lets: tuple[Let, ...]
    rules: tuple[Rule, ...]
    prose: Prose
    labels: Labels


@dataclass(frozen=True, slots=True)
class Schema:
    path: str
    phase: str
    is_xpath_1: bool
    namespaces: dict[str, str]
    declarations: tuple[Markup, ...]
    lets: tuple[Let, ...]
    patterns: tuple[Pattern, ...]
    prose: Prose
    labels: Labels
