"""Lays XML out in lines, with findings at their lines and differences marked."""

import html
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from stook_client.models.harvester.workbench import Tried
from stook_records import Finding

_MOST_LINES = 3000
_LONGEST_LINE = 2000
_TOKEN = re.compile(r"<!--.*?-->|<!\[CDATA\[.*?\]\]>|<[^<>]*>|[^<]+|<", re.DOTALL)
_STEP = re.compile(r"([^/\[\]]+)(?:\[(\d+)\])?")
_DECLARATION = re.compile(r"""\s+xmlns(:[\w.-]+)?=("[^"]*"|'[^']*')""")


@dataclass(slots=True)
class Line:
    """An element's start tag with any text. `is_marked` if the other document lacks that text."""

    depth: int
    start: str
    text: str = ""
    end: str = ""
    is_marked: bool = False
    findings: Sequence[Finding] = ()


def listing(xml: str, findings: Sequence[Finding], other: str | None) -> list[Line]:
    """Lays a record out in lines. Stored records are well-formed, so splitting at tags will do."""
    lines, places = _lay_out(xml)
    placed = defaultdict(list)
    for finding in findings:
        placed[_line_of(finding, places)].append(finding)
    texts = {each.text for each in _lay_out(other)[0]} if other else None
    for number, line in enumerate(lines):
        line.findings = placed[number]
        line.is_marked = texts is not None and bool(line.text) and line.text not in texts
    return lines


def stages_of(tried: Tried) -> list[tuple[str, list[Line]]]:
    """Lists a tried record's documents, the last first, each with the next gate's findings."""
    documents: list[tuple[str, str, list[Finding]]] = []
    for stage in tried.stages:
        if stage.xml:
            title = stage.file or ("As harvested" if stage.step == "harvest" else "After the fixes")
            documents.append((title, stage.xml, []))
        documents[-1][2].extend(stage.findings)
    return [(title, listing(xml, findings, None)) for title, xml, findings in reversed(documents)]


def excerpt(lines: Sequence[str], number: int | None) -> list[tuple[int, str]]:
    """Returns a line of a file with the lines before and after it."""
    if not number:
        return []
    first = max(number - 2, 0)
    return [(n, text[:200]) for n, text in enumerate(lines[first : number + 1], first + 1)]


def _lay_out(xml: str) -> tuple[list[Line], dict[tuple[tuple[str, int], ...], int]]:
    """Returns the lines, and the line of each element by its path."""
    lines: list[Line] = []
    places = {}
    path: list[tuple[str, int]] = []
    siblings: list[defaultdict[str, int]] = [defaultdict(int)]
    for token in (each[0] for each in islice(_TOKEN.finditer(xml), _MOST_LINES * 4)):
        last = lines[-1] if lines else Line(-1, "")
        is_open = last.depth == len(path) - 1 and last.start[-2:] not in ("", "/>") and not last.end
        if token.startswith("</"):
            del path[-1:], siblings[len(path) + 1 :]
            if is_open:
                last.end = token
            else:
                lines.append(Line(len(path), "", end=token))
        elif name := re.match(r"<([^\s!?/>]+)", token):
            siblings[-1][name[1]] += 1
            step = name[1], siblings[-1][name[1]]
            places[(*path, step)] = len(lines)
            lines.append(Line(len(path), _DECLARATION.sub("", token)[:_LONGEST_LINE]))
            if not token.endswith("/>"):
                path.append(step)
                siblings.append(defaultdict(int))
        elif text := " ".join(html.unescape(token).split())[:_LONGEST_LINE]:
            if is_open and not last.text:
                last.text = text
            else:
                lines.append(Line(len(path), "", text))
    if lines[_MOST_LINES:]:
        lines[_MOST_LINES:] = [Line(0, "", "… The rest is too long to show.")]
    return lines, places


def _line_of(finding: Finding, places: dict[tuple[tuple[str, int], ...], int]) -> int:
    steps = [(name, int(number or 1)) for name, number in _STEP.findall(finding.location)]
    while steps and places.get(tuple(steps), _MOST_LINES) >= _MOST_LINES:
        steps.pop()
    return places.get(tuple(steps), 0)
