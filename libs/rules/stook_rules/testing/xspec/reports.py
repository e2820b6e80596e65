"""Judges XSpec's expectations of a Schematron against its SVRL report."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from lxml import etree

from stook_rules.testing.xspec.vocabulary import XspecNode
from stook_rules.xml import parsing

_SVRL = "{http://purl.oclc.org/dsdl/svrl}"
_KINDS = {"failed-assert": "assert", "successful-report": "report", "fired-rule": "rule"}


@dataclass(frozen=True, slots=True)
class _Event:
    """An assertion without an id or role has that of its rule, or else of its pattern."""

    kind: str
    id: str | None
    role: str | None
    is_error: bool
    context: str | None
    location: str
    texts: list[str]

    def __str__(self) -> str:
        name = " ".join(filter(None, (self.kind, self.id, self.role and f"({self.role})")))
        place = self.context or re.sub(r"Q\{[^}]*\}|\[1\]", "", self.location)
        return f"{name} at {place}: {' '.join(self.texts)}".rstrip(": ")


def fault(node: XspecNode, report: str, location: str) -> tuple[str, str]:
    """Why an expectation fails: a message and details, or two empty strings if it is met.

    `location` is the path of the node that the expectation names.
    """
    events = list(_events(parsing.parse(report)))
    kind = node.kind.rpartition("-")[2]
    if kind == "valid":
        found = [each for each in events if each.is_error]
    else:
        found = [each for each in events if each.kind == kind and _matches(each, node, location)]

    if kind == "valid" or "-not-" in node.kind:
        if all(each.kind != "rule" for each in events):
            return "No rule applies to the context, so nothing was checked.", ""
        problem = "The record is not valid." if kind == "valid" else f"The {kind} was not expected."
        return (problem, "\n".join(map(str, found))) if found else ("", "")
    wanted = node.get("count")
    if len(found) == int(wanted) if wanted else found:
        return "", ""
    others = [f"  {each}" for each in events if (each.kind == "rule") == (kind == "rule")]
    return (
        f"Expected {wanted or 'at least 1'} of this {kind}, and found {len(found)}.",
        "\n".join(["There were:", *others]) if others else "",
    )


def _matches(event: _Event, node: XspecNode, location: str) -> bool:
    text = " ".join("".join(node.element.itertext()).split())
    return (
        node.get("id") in (None, event.id)
        and node.get("role") in (None, event.role)
        and node.get("context") in (None, event.context)
        and location in ("", event.location)
        and (not text or text in event.texts)
    )


def _events(report: parsing.Element) -> Iterator[_Event]:
    pattern = rule = report
    for element in report.iterchildren(f"{_SVRL}*"):
        name = etree.QName(element).localname
        if name == "active-pattern":
            pattern = element
        if not (kind := _KINDS.get(name)):
            continue
        if kind == "rule":
            rule = element
        lineage = [element] if kind == "rule" else [element, rule, pattern]
        identifier, role = (
            next(filter(None, (each.get(key) for each in lineage)), None) for key in ("id", "role")
        )
        is_error = kind != "rule" and element.get("role", "error").lower() in ("error", "fatal")
        texts = [" ".join("".join(each.itertext()).split()) for each in element]
        context, location = element.get("context"), element.get("location", "")
        yield _Event(kind, identifier, role, is_error, context, location, texts)
