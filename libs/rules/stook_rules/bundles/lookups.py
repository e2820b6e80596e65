"""Works out which files a stylesheet or schema may read while it runs.

A name that is written in the call must exist. A computed name cannot be known, so the strings that
go into it are taken as clues: a file, a folder, or the start or end of a file's name.
"""

import os
import posixpath
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote

from lxml import etree

from stook_rules.bundles.files import (
    RuleFile,
    files_under,
    is_inside,
    is_relative,
    is_xslt,
    normalize,
    resolve,
)
from stook_rules.errors import Place
from stook_rules.saxon.xpath_syntax import (
    LITERAL,
    VARIABLE,
    first_argument,
    literals,
    without_predicates,
)

_CALL = re.compile(
    rf"{LITERAL.pattern}|(?<![\w.$@-])(?P<function>document|(?:json-)?doc|doc-available"
    r"|unparsed-text(?:-lines|-available)?)\s*\("
)
_BINDINGS = {"variable", "param", "with-param", "let"}
_ENDING = re.compile(r"[^.]*\.\w+")


@dataclass(frozen=True, slots=True)
class _Call:
    function: str
    argument: str
    place: Place

    @property
    def href(self) -> str | None:
        return self.argument[1:-1] if LITERAL.fullmatch(self.argument) else None


def lookup_files(folder: Path, files: Sequence[RuleFile]) -> Iterator[tuple[str, Place]]:
    """The paths that one stylesheet or schema may read, each with the place that wants it."""
    calls = list(_calls(files))
    optional = {call.href for call in calls if call.function.endswith("-available")}
    for call in calls:
        if call.href is None:
            paths = _computed(folder, call, files)
        elif call.href in optional:
            paths = _existing(folder, call.href, call.place.file)
        else:
            paths = [resolve(call.href, call.place)]
        yield from ((path, call.place) for path in paths)


def _expressions(file: RuleFile) -> Iterator[tuple[str, Place]]:
    for element in file.root.iter(etree.Element):
        place = file.place(element)
        is_instruction = is_xslt(element) or not is_xslt(file.root)
        for value in element.values():
            yield value if is_instruction else _template_parts(value), place
        if etree.QName(element).localname == "pattern" and (names := element.get("documents")):
            yield f"doc({names})", place
        for text in (element.text, element.tail):
            if text and "{" in text:
                yield _template_parts(text), place


def _template_parts(text: str) -> str:
    return " ".join(re.findall(r"\{([^{}]*)\}", text))


def _calls(files: Sequence[RuleFile]) -> Iterator[_Call]:
    for file in files:
        for expression, place in _expressions(file):
            for match in _CALL.finditer(expression):
                if match["function"] and (argument := first_argument(expression[match.end() :])):
                    yield _Call(match["function"], argument, place)


def _computed(folder: Path, call: _Call, files: Sequence[RuleFile]) -> list[str]:
    clues = _clues(call.argument, files)
    endings = tuple(clue for clue in clues if _ENDING.fullmatch(clue))
    paths = [path for clue in clues for path in _starting(folder, clue, call.place.file)]
    candidates = paths or _beside(folder, call.place.file)
    paths = [path for path in candidates if path.endswith(endings)] or paths
    # A whole name may reach the call by any route, such as a function's argument.
    for file in files:
        names = {name for expression, _ in _expressions(file) for name in literals(expression)}
        for name in sorted(names | clues):
            for base in {file.path, call.place.file}:
                paths += _existing(folder, name, base)
    return paths


def _clues(argument: str, files: Sequence[RuleFile]) -> set[str]:
    """The strings in an expression, and in whatever gives its variables their values."""
    bindings = defaultdict(list)
    for file in files:
        for element in file.root.iter(etree.Element):
            if etree.QName(element).localname in _BINDINGS:
                bindings[element.get("name")].append(element)

    clues: set[str] = set()
    expressions = [argument]
    for expression in expressions:
        outline = without_predicates(expression)
        clues.update(literals(outline))
        for name in VARIABLE.findall(outline):
            for binding in bindings.pop(name, ()):
                clues.update(text.strip() for text in binding.itertext())
                for element in binding.iter(etree.Element):
                    expressions.append(element.get("select") or element.get("value") or "")
    return clues


def _join(folder: Path, href: str, base: str) -> str | None:
    """Where a string would lead if it were a path, unless that is outside or hidden."""
    path = normalize(posixpath.join(posixpath.dirname(base), unquote(href)))
    hidden = any(part.startswith(".") for part in path.split("/"))
    return path if is_relative(href) and not hidden and is_inside(folder, path) else None


def _existing(folder: Path, href: str, base: str) -> list[str]:
    path = _join(folder, href, base)
    # Unlike Path.is_file, this does not raise when a string is too long to be a name.
    return [path] if path and os.path.isfile(folder / path) else []  # noqa: PTH113


def _starting(folder: Path, clue: str, base: str) -> list[str]:
    """The files in the folder that a clue names, or else the files whose names start with it."""
    clue = clue.partition("?")[0]
    start = _join(folder, clue, base)
    if start is None or not clue.strip("./"):
        return []
    if os.path.isdir(folder / start):  # noqa: PTH112
        return list(files_under(folder, start))
    parent = posixpath.dirname(start)
    return [
        path
        for path in files_under(folder, parent)
        if path.startswith(start) and posixpath.dirname(path) == parent
    ]


def _beside(folder: Path, base: str) -> list[str]:
    """The files next to a rule file, but not at the top, where a hub may keep its data."""
    parent = posixpath.dirname(base)
    paths = files_under(folder, parent) if parent else ()
    return [path for path in paths if posixpath.dirname(path) == parent]
