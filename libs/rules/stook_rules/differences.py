"""How two records differ, whatever their indentation and the order of their attributes."""

import difflib
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple
from xml.sax.saxutils import escape, quoteattr

from lxml import etree

from stook_rules.positions import written_name
from stook_rules.xml import Element, parse

Kind = Literal["added", "removed", "changed", "attributes", "renamed", "reordered", "structure"]

_MOST_DIFF_LINES = 400
_MOST_LINES_COMPARED = 20_000  # difflib's time can grow with the square of this.


@dataclass(frozen=True, slots=True)
class Difference:
    """One kind of change in one field, with the values that went and came."""

    field: str
    kind: Kind
    before: list[str]
    after: list[str]


class _Leaf(NamedTuple):
    text: str
    attributes: str
    name: str


def outline(xml: str) -> list[str]:
    """A record as lines: one for each element, or for each piece of mixed content."""
    return list(_lines(parse(xml), "", {}))


def is_alike(before: str, after: str) -> bool:
    return before == after or outline(before) == outline(after)


def diff_of(before: str, after: str) -> str:
    """The differences between two outlines, as a unified diff without its heading."""
    old, new = outline(before), outline(after)
    if len(old) + len(new) > _MOST_LINES_COMPARED:
        olds, news = Counter(old), Counter(new)
        lines = [*(f"-{each}" for each in olds - news), *(f"+{each}" for each in news - olds)]
    else:
        diff = list(difflib.unified_diff(old, new, n=1, lineterm=""))[2:]
        lines = ["…" if each.startswith("@@") else each for each in diff][1:]
    more = (
        [f"… and {len(lines) - _MOST_DIFF_LINES:,} more lines"] if lines[_MOST_DIFF_LINES:] else []
    )
    return "\n".join([*lines[:_MOST_DIFF_LINES], *more])


def differences(before: str, after: str) -> list[Difference]:
    if is_alike(before, after):
        return []
    old, new = _leaves(parse(before)), _leaves(parse(after))
    found = [
        _difference(field, old.get(field, []), new.get(field, []))
        for field in dict.fromkeys([*old, *new])
        if old.get(field) != new.get(field)
    ]
    return found or [Difference(next(iter(old)).partition("_")[0], "structure", [], [])]


def _difference(field: str, old: list[_Leaf], new: list[_Leaf]) -> Difference:
    aspects: list[Kind] = ["changed", "attributes", "renamed"]
    for part, kind in enumerate(aspects):
        olds, news = (Counter(leaf[: part + 1] for leaf in side) for side in (old, new))
        if olds != news:
            went, came = ([each[part] for each in side] for side in (olds - news, news - olds))
            kind = "added" if not went else "removed" if not came else kind
            return Difference(field, kind, went, came)
    return Difference(field, "reordered", [e.text for e in old], [e.text for e in new])


def _leaves(root: Element) -> dict[str, list[_Leaf]]:
    """Elements that have text, attributes or no children, by the name of their field."""
    leaves = defaultdict(list)
    pending = [(root, "")]
    while pending:
        element, path = pending.pop()
        name = etree.QName(element)
        children = list(element.iterchildren("*", reversed=True))
        text = _squeezed(" ".join([element.text or "", *(each.tail or "" for each in element)]))
        if text or element.keys() or not children:
            qualified = f"{written_name(element)} ({name.namespace or 'no namespace'})"
            leaves[path + name.localname].append(
                _Leaf(text, _attributes(element).strip(), qualified)
            )
        pending += ((child, f"{path}{name.localname}_") for child in children)
    return leaves


def _lines(element: Element, indent: str, declared: dict[str | None, str]) -> Iterator[str]:
    name, namespace = written_name(element), etree.QName(element).namespace or ""
    start = name + _attributes(element)
    if declared.get(element.prefix, "") != namespace:
        start += f" xmlns{':' * bool(element.prefix)}{element.prefix or ''}={quoteattr(namespace)}"
        declared = declared | {element.prefix: namespace}
    if element.find("*") is None:
        yield f"{indent}<{start}>{escape(_squeezed(''.join(element.itertext())))}</{name}>"
        return
    yield f"{indent}<{start}>"
    for child in (None, *element):
        if child is not None and isinstance(child.tag, str):
            yield from _lines(child, f"{indent}  ", declared)
        if text := _squeezed((element.text if child is None else child.tail) or ""):
            yield f"{indent}  {escape(text)}"
    yield f"{indent}</{name}>"


def _attributes(element: Element) -> str:
    return "".join(f" {name}={quoteattr(value)}" for name, value in sorted(element.items()))


def _squeezed(text: str) -> str:
    """Only a line break and the blanks around it are indentation. Other spaces are content."""
    lines = [line.strip(" \t\r") for line in text.split("\n")]
    return text if len(lines) == 1 and lines[0] else " ".join(filter(None, lines))
