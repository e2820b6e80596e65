"""Formats a scenario's result, and how it differs from the expected one, for people."""

import difflib
from collections.abc import Sequence
from copy import deepcopy
from typing import TypeAlias
from xml.sax.saxutils import escape

from stook_rules.testing.results import without_declarations
from stook_rules.xml import parsing
from stook_rules.xml.diff import diff_of, outline

# Each is a word for an item's kind, and the item as text.
Items: TypeAlias = Sequence[Sequence[str]]

_MOST_LINES = 60
_DOTS = "..."


def listing(items: Items) -> str:
    root = _tree(items)
    lines = _raw(items) if root is None else outline(parsing.serialize(root))
    return without_declarations(_shortened(["The result was:", *(f"  {line}" for line in lines)]))


def diff(expected: Items, actual: Items) -> str:
    wanted, got = _tree(expected), _tree(actual)
    if wanted is not None and got is not None:
        _fill_dots(wanted, got)
        if changes := diff_of(parsing.serialize(wanted), parsing.serialize(got)):
            return without_declarations(changes)
    # XSpec also minds what an outline leaves out: blanks, comments and the kind of an item.
    lines = list(difflib.unified_diff(_raw(expected), _raw(actual), n=1, lineterm=""))[3:]
    return _shortened(["…" if line.startswith("@@") else line for line in lines])


def _tree(items: Items) -> parsing.Element | None:
    """Nodes as one element, if they can be."""
    if not items or any(kind == "value" for kind, _ in items):
        return None
    text = "".join(escape(text) if kind == "text" else text for kind, text in items)
    try:
        root = parsing.parse(f"<result>{text}</result>")
    except parsing.XmlError:
        return None
    is_one_element = len(items) == len(root) == 1 and items[0][0] == "element"
    return root[0] if is_one_element else root


def _raw(items: Items) -> list[str]:
    lines = [
        line
        for kind, text in items
        for line in f"{kind} {repr(text) if kind == 'text' else text}".replace("><", ">\n<").split(
            "\n"
        )
    ]
    return lines or ["nothing"]


def _fill_dots(wanted: parsing.Element, got: parsing.Element) -> None:
    """Replace each expected `...` with the actual content, since `...` matches anything."""
    for name, value in wanted.items():
        if value == _DOTS and name in got.attrib:
            wanted.set(name, got.get(name, ""))
    if wanted.text == _DOTS and not len(wanted):
        wanted.text = got.text
        wanted.extend(map(deepcopy, got))
        return
    for one, other in zip(wanted.iterchildren("*"), got.iterchildren("*"), strict=False):
        if one.tag == other.tag:
            _fill_dots(one, other)


def _shortened(lines: Sequence[str]) -> str:
    more = [f"… and {len(lines) - _MOST_LINES:,} more lines"] if lines[_MOST_LINES:] else []
    return "\n".join([*lines[:_MOST_LINES], *more])
