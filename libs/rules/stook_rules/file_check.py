"""Checks a file that someone has sent, and reports each finding at its line in that file."""

import codecs
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from lxml import etree

from stook_records import Finding, Record
from stook_records.limits import MIB, RECORD_BYTES
from stook_rules.results import Review
from stook_rules.rule_set import RuleSet
from stook_rules.steps.apply_fixes import Checked, Checker
from stook_rules.xml.parsing import Element, XmlError, parse, serialize
from stook_rules.xml.positions import Positions

_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'


RULE_SET_EXAMPLE = RuleSet.model_validate(
    {"files": {"title.toml": b"[[rule]]\n..."}, "rules": ["title.toml"]}
)


def review(folder: Path, rules: RuleSet, name: str, content: bytes) -> Review:
    """Raises `RulesError` for a mistake in the rules."""
    checker = Checker(folder, rules.rules, tuple(rules.fixes), rules.phases, {})
    checker.check([])
    if len(content) > RECORD_BYTES:
        return _unreadable("too-large", f"The file is over {RECORD_BYTES // MIB} MiB. Split it.")
    try:
        sent = _parse(content)
    except XmlError as error:
        return _unreadable("not-well-formed", _advice(error.problem), error.line)
    root = sent.root
    if not (elements := list(_records(root, rules.record))):
        local = etree.QName(root).localname
        return _unreadable(
            "no-records", f"The file has no <{rules.record}>; its root is <{local}>."
        )
    checked = checker.check([Record(name, serialize(each)) for each in elements])
    if repairs := [repair for each in checked for repair in each.repairs]:
        fixed = _fixed_file(root, elements, checked)
        again = review(folder, rules.model_copy(update={"fixes": []}), name, fixed.encode())
        failures = [_fault("", "fix-error", e.fix_error, None) for e in checked if e.fix_error]
        return replace(again, findings=[*again.findings, *failures], fixes=repairs, mended=fixed)
    findings = [f for pair in zip(elements, checked, strict=True) for f in _findings(sent, *pair)]
    return Review(sorted(findings, key=lambda each: each.line or 0), records=len(elements))


def _parse(content: bytes) -> Positions:
    """Parse a file as text, so that `Positions` can count any number of lines, with any ending."""
    tree = parse(content).getroottree()
    is_wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return Positions(content.decode("utf-16" if is_wide else tree.docinfo.encoding or "utf-8"))
    except (LookupError, UnicodeError, XmlError):  # libxml2 knows encodings that Python does not.
        return Positions(etree.tostring(tree, encoding="unicode"))


def _fault(file: str, rule: str, message: str, line: int | None) -> Finding:
    return Finding(file, rule, None, "error", message, "/", line)


def _unreadable(rule: str, message: str, line: int | None = None) -> Review:
    return Review([_fault("", rule, message, line)], readable=False)


def _advice(problem: str) -> str:
    advice = ""
    if re.search("encoding|UTF-8", problem):
        advice = " Save the file as UTF-8."
    elif "EntityRef" in problem:
        advice = " Write & as &amp;."
    return f"The file is not well-formed XML: {problem.rstrip(' .!')}.{advice}"


def _records(root: Element, name: str | None) -> Iterator[Element]:
    pending = [root]
    while pending:
        element = pending.pop()
        if not name or etree.QName(element).localname == name.rpartition(":")[2]:
            yield element
        else:
            pending += element.iterchildren("*", reversed=True)


def _findings(sent: Positions, element: Element, checked: Checked) -> Iterator[Finding]:
    """Give findings their lines in the file.

    The rules saw the record serialized anew, with each start tag on one line.
    """
    start, lines = sent.line(element), dict[int | None, int | None]()
    if checked.findings:
        seen = Positions(checked.record.xml)
        for copy, own in zip(seen.root.iter("*"), element.iter("*"), strict=True):
            lines.setdefault(seen.line(copy), sent.line(own))
    for finding in checked.findings:
        yield replace(finding, line=lines.get(finding.line, start))
    for path, reason in checked.errors.items():
        yield _fault(path, "rule-error", reason, start)
    if checked.fix_error:
        yield _fault("", "fix-error", checked.fix_error, start)


def _fixed_file(root: Element, elements: Sequence[Element], checked: Sequence[Checked]) -> str:
    before = [
        root.getroottree().docinfo.doctype,
        *map(serialize, [*root.itersiblings(preceding=True)][::-1]),
    ]
    after = [*map(serialize, root.itersiblings())]
    for element, each in zip(elements, checked, strict=True):
        if each.repairs:
            new = parse(each.record.xml)
            if (parent := element.getparent()) is None:
                root = new
            else:
                new.tail = element.tail
                parent.replace(element, new)
    return "".join(f"{part}\n" for part in (_DECLARATION, *before, serialize(root), *after) if part)
