"""Checks a contributor's file. It runs only the hub's own rules, and stores nothing."""

import base64
import io
import re
import threading
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, fields

from fastapi import HTTPException, Response

from stook_client.client import Client
from stook_client.models.harvester.workbench import OfferedRules
from stook_console.web.auth import STRANGERS_BYTES, Anyone, Visitor
from stook_console.web.page_routes import Part
from stook_console.web.xml_view import excerpt
from stook_records import Finding
from stook_records.errors import InvalidError, NotFoundError, OutageError
from stook_records.limits import MIB, RECORD_BYTES
from stook_records.records import Severity
from stook_rules.rule_set import RuleSet
from stook_runtime.files.spreadsheets import write_sheet

part = Part()

_SHOWN = 300
_STRANGERS_CHECKS = 20

# Visitors who are not signed in share one worker, so that they cannot hold up runs.
_turn = threading.Semaphore()


@dataclass(frozen=True, slots=True)
class _Problem:
    """A finding with its rule's advice. These are the columns of the CSV file too."""

    line: int | None
    severity: Severity
    message: str
    rule: str
    location: str
    advice: str


@dataclass(frozen=True, slots=True)
class _CheckedFile:
    """`shown` has the first problems, each with its lines. `sheet` has all, as CSV in base64."""

    name: str
    severities: Counter[Severity]
    shown: list[tuple[_Problem, list[tuple[int, str]]]]
    sheet: str


@part.get("/checker")
def show_checker(visitor: Anyone, rules: str = "") -> Response:
    return _checker(visitor, rules)


@part.post("/checker")
def check(visitor: Anyone) -> Response:
    name = visitor.text("rules")
    try:
        rules, file = _rules(visitor, name), visitor.file("file")
        content = file.file.read(RECORD_BYTES + 1)
        with _strangers_turn(visitor):
            review = _client(visitor).validator.check_file(rules, "upload", content)
            problems = _with_advice(visitor, rules, review.findings)
    except InvalidError as error:
        return _checker(visitor, name, error=str(error))
    wide = content.startswith((b"\xff\xfe", b"\xfe\xff"))
    lines = re.split(
        r"\r\n?|\n", content.decode("utf-16" if wide else "utf-8-sig", errors="replace")
    )
    sheet = io.BytesIO()
    write_sheet(sheet, "csv", [each.name for each in fields(_Problem)], map(asdict, problems))
    checked = _CheckedFile(
        name=file.filename or "",
        severities=Counter(each.severity for each in problems),
        shown=[(each, excerpt(lines, each.line)) for each in problems[:_SHOWN]],
        sheet=base64.b64encode(sheet.getvalue()).decode(),
    )
    return _checker(visitor, name, checked=checked)


@part.get("/checker/{name}")
def show_help(name: str, visitor: Anyone) -> Response:
    rules = _rules(visitor, name)
    with _strangers_turn(visitor):
        described = _client(visitor).validator.describe_rules(rules)
    groups = defaultdict(list)
    for each in described:
        groups[each.group].append(each)
    return visitor.page("checker-help.html", offered=_offered(visitor)[name], groups=groups)


def _with_advice(visitor: Visitor, rules: RuleSet, findings: list[Finding]) -> list[_Problem]:
    """Adds each rule's advice, except the diagnostics that a finding's message already has."""
    described = _client(visitor).validator.describe_rules(rules) if findings else []
    advice = {(each.file, each.rule): each.advice.splitlines() for each in described}
    problems = []
    for each in findings:
        diagnostics = len((each.diagnostic or "").split())
        rest = "\n".join(advice.get((each.file, each.rule), [])[diagnostics:])
        problems.append(
            _Problem(each.line, each.severity, each.message, each.rule, each.location, rest)
        )
    return problems


@contextmanager
def _strangers_turn(visitor: Visitor) -> Iterator[None]:
    if visitor.role:
        yield
        return
    visitor.site.throttles.count_attempt({f"check {visitor.address}": _STRANGERS_CHECKS})
    if not _turn.acquire(timeout=10):
        raise OutageError("The checker is busy. Try again in a minute.")
    try:
        yield
    finally:
        _turn.release()


def _client(visitor: Visitor) -> Client:
    return visitor.site.client_for(visitor.site.sessions.own("checker", "editor"))


def _offered(visitor: Visitor) -> dict[str, OfferedRules]:
    listed = _client(visitor).harvester.workbench.rule_sets()
    offered = {each.name: each for each in listed if each.public or visitor.role}
    if not (offered or visitor.role):
        raise HTTPException(401)
    return offered


def _rules(visitor: Visitor, name: str) -> RuleSet:
    if name not in _offered(visitor):
        raise NotFoundError("The hub offers no such set of rules.")
    return _client(visitor).harvester.workbench.rule_set(name)


def _checker(
    visitor: Visitor, chosen: str, error: str | None = None, checked: _CheckedFile | None = None
) -> Response:
    limit = (RECORD_BYTES if visitor.role else STRANGERS_BYTES) // MIB
    return visitor.page(
        "checker.html",
        offered=_offered(visitor),
        chosen=chosen,
        limit=limit,
        error=error,
        checked=checked,
    )
