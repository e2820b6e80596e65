"""The contributors' checker. It runs only the hub's own rules, and keeps nothing."""

import base64
import io
import re
import threading
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from fastapi import HTTPException, Response

from stook_client.http import Api, Json
from stook_console.web.auth import STRANGERS_BYTES, Anyone, Visitor
from stook_console.web.page_routes import Part
from stook_console.web.xml_view import excerpt
from stook_records.errors import InvalidError, NotFoundError, OutageError
from stook_records.limits import MIB, RECORD_BYTES
from stook_runtime.files.spreadsheets import write_sheet

part = Part()

_SHOWN = 300
_STRANGERS_CHECKS = 20
_COLUMNS = ("line", "severity", "message", "rule", "location", "advice")

# Strangers get one worker between them, so that runs go on.
_turn = threading.Semaphore()


@part.get("/checker")
def show_checker(visitor: Anyone, rules: str = "") -> Response:
    return _checker(visitor, rules)


@part.post("/checker")
def check(visitor: Anyone) -> Response:
    name = visitor.text("rules")
    try:
        rules, file = _rules(visitor, name), visitor.file("file")
        content = file.file.read(RECORD_BYTES + 1)
        sent = {"rules": rules, "name": "upload", "content": base64.b64encode(content).decode()}
        with _strangers_turn(visitor):
            review = _api(visitor).post("validator", "validations", **sent)
            findings = _advised(visitor, rules, review["findings"])
    except InvalidError as error:
        return _checker(visitor, name, error=str(error))
    wide = content.startswith((b"\xff\xfe", b"\xfe\xff"))
    lines = re.split(
        r"\r\n?|\n", content.decode("utf-16" if wide else "utf-8-sig", errors="replace")
    )
    sheet = io.BytesIO()
    write_sheet(sheet, "csv", _COLUMNS, findings)
    return _checker(
        visitor,
        name,
        file=file.filename,
        review=review,
        severities=Counter(each["severity"] for each in findings),
        problems=[each | {"excerpt": excerpt(lines, each["line"])} for each in findings[:_SHOWN]],
        sheet=base64.b64encode(sheet.getvalue()).decode(),
    )


@part.get("/checker/{name}")
def show_help(name: str, visitor: Anyone) -> Response:
    rules = _rules(visitor, name)
    with _strangers_turn(visitor):
        described = _help(visitor, rules)
    groups = defaultdict(list)
    for each in described:
        groups[each["group"]].append(each)
    return visitor.page("checker-help.html", offered=_offered(visitor)[name], groups=groups)


def _help(visitor: Visitor, rules: Json) -> list[Json]:
    return list(_api(visitor).post("validator", "validations", "help", **rules))


def _advised(visitor: Visitor, rules: Json, findings: list[Json]) -> list[Json]:
    """Each finding with its rule's advice, but for the diagnostics, which end its message."""
    described = _help(visitor, rules) if findings else []
    advice = {(each["file"], each["rule"]): each["advice"].splitlines() for each in described}
    advised = []
    for each in findings:
        lines = advice.get((each["file"], each["rule"]), [])
        told = len((each["diagnostic"] or "").split())
        advised.append(each | {"advice": "\n".join(lines[told:])})
    return advised


@contextmanager
def _strangers_turn(visitor: Visitor) -> Iterator[None]:
    if visitor.role:
        yield
        return
    visitor.site.throttles.spend({f"check {visitor.address}": _STRANGERS_CHECKS})
    if not _turn.acquire(timeout=10):
        raise OutageError("The checker is busy. Try again in a minute.")
    try:
        yield
    finally:
        _turn.release()


def _api(visitor: Visitor) -> Api:
    return visitor.site.reach(visitor.site.sessions.own("checker", "editor"))


def _offered(visitor: Visitor) -> dict[str, Json]:
    listed = _api(visitor).each("harvester", "rule-sets")
    offered = {each["name"]: each for each in listed if each["public"] or visitor.role}
    if not (offered or visitor.role):
        raise HTTPException(401)
    return offered


def _rules(visitor: Visitor, name: str) -> Json:
    if name not in _offered(visitor):
        raise NotFoundError("The hub offers no such set of rules.")
    rules: Json = _api(visitor).get("harvester", "rule-sets", name)
    return rules


def _checker(visitor: Visitor, chosen: str, **more: Any) -> Response:
    limit = (RECORD_BYTES if visitor.role else STRANGERS_BYTES) // MIB
    return visitor.page(
        "checker.html", offered=_offered(visitor), chosen=chosen, limit=limit, **more
    )
