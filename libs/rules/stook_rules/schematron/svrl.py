"""Writes reports in SVRL, the Schematron Validation Report Language."""

from collections.abc import Sequence

from lxml import etree

from stook_records import Finding
from stook_rules.schematron.compiler import Part
from stook_rules.schematron.driver import Events
from stook_rules.schematron.schema import ALL_PATTERNS, Assertion, Labels, Pattern, Rule, Schema
from stook_rules.xml import parsing
from stook_rules.xml.parsing import Element

SVRL = "http://purl.oclc.org/dsdl/svrl"


def report_of_events(schema: Schema, parts: Sequence[Part], events: Events) -> str:
    phase = "" if schema.phase == ALL_PATTERNS else schema.phase
    report = _report({"title": schema.prose.title, "phase": phase, **schema.labels})
    for paragraph in schema.prose.paragraphs:
        _add(report, "text", {}, paragraph)
    for prefix, uri in schema.namespaces.items():
        _add(report, "ns-prefix-in-attribute-values", {"prefix": prefix, "uri": uri})
    for number, *members in events:
        match part := parts[number]:
            case Pattern():
                labels = {"name": part.prose.title, "documents": " ".join(members[0])}
                _add(report, "active-pattern", {**part.labels, **labels})
            case Rule():
                _add(report, "fired-rule", part.labels)
            case Assertion():
                _add_assertion(report, part, *members)
    return parsing.serialize(report)


def report_of_findings(path: str, findings: Sequence[Finding]) -> str:
    """For a validation that is not Schematron: one pattern, whose one rule is for the record."""
    report = _report({"title": path})
    _add(report, "active-pattern", {"name": path})
    _add(report, "fired-rule", {"context": "/"})
    for each in findings:
        labels = {"test": each.rule, "id": each.rule, "role": each.severity}
        failure = _add(report, "failed-assert", {**labels, "location": each.location})
        _add(failure, "text", {}, each.message)
    return parsing.serialize(report)


def _add_assertion(
    report: Element, assertion: Assertion, texts: list[str], location: str, properties: list[str]
) -> None:
    name = "successful-report" if assertion.is_report else "failed-assert"
    fired = _add(report, name, {**assertion.labels, "location": location})
    message, *diagnostics = texts
    for note, text in zip(assertion.diagnostics, diagnostics, strict=True):
        reference = _add(fired, "diagnostic-reference", {"diagnostic": note.id})
        _add(reference, "text", note.labels, text)
    for note, markup in zip(assertion.properties, properties, strict=True):
        reference = _add(fired, "property-reference", {"property": note.id, **note.labels})
        content = parsing.parse(markup)
        _add(reference, "text", dict(content.items()), content.text).extend(content)
    _add(fired, "text", {}, message)


def _report(labels: Labels) -> Element:
    return etree.Element(f"{{{SVRL}}}schematron-output", _given(labels), {"svrl": SVRL})


def _add(parent: Element, name: str, labels: Labels, text: str | None = None) -> Element:
    element = etree.SubElement(parent, f"{{{SVRL}}}{name}", _given(labels))
    element.text = text and _storable(text)
    return element


def _given(labels: Labels) -> dict[str, str]:
    return {name: _storable(value) for name, value in labels.items() if value}


def _storable(text: str) -> str:
    return parsing.FORBIDDEN_CHARACTERS.sub("\ufffd", text)
