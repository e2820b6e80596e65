"""Finds how two records differ, ignoring indentation and the order of attributes."""

import difflib
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Literal, NamedTuple
from xml.sax.saxutils import escape

from lxml import etree

from stook_rules.xml.parsing import Element, parse, quoted, serialize
from stook_rules.xml.positions import written_name

Kind = Literal["added", "removed", "changed", "attributes", "renamed", "reordered", "structure"]

_MOST_DIFF_LINES = 400
_WINDOW = 500  # Lines compared at once. difflib's time can grow with the square of this.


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
    root = parse(xml)
    used = {(e.prefix, etree.QName(e).namespace) for e in root.iter(etree.Element)}
    declared = {prefix: uri for prefix, uri in _prefixes(root).items() if (prefix, uri) in used}
    first, *others = _outline(root, declared)
    declarations = "".join(f" xmlns:{prefix}={quoted(uri)}" for prefix, uri in declared.items())
    return [f"{first.removesuffix('>')}{declarations}>", *others]


def is_alike(before: str, after: str) -> bool:
    return not diff_of(before, after)


def diff_of(before: str, after: str) -> str:
    """The differences between two outlines, as a unified diff without its heading."""
    if before == after:
        return ""
    old, new = parse(before), parse(after)
    if serialize(old) == serialize(new):
        return ""
    # A prefix that both roots declare alike need not be explained on each line.
    shared = dict(_prefixes(old).items() & _prefixes(new).items())
    lines = list(islice(_diff(_outline(old, shared), _outline(new, shared)), _MOST_DIFF_LINES + 1))
    return "\n".join([*lines[:_MOST_DIFF_LINES], *["… and more"] * (len(lines) > _MOST_DIFF_LINES)])


def _diff(old: list[str], new: list[str]) -> Iterator[str]:
    """Each change, with a line before and after it."""
    done = None
    for went, came in _changes(old, new):
        between = [f" {line}" for line in old[done : went.start]]
        if done is None:
            yield from between[-1:]
        else:
            yield from [between[0], "…", between[-1]] if between[2:] else between
        yield from (f"-{line}" for line in old[went])
        yield from (f"+{line}" for line in new[came])
        done = went.stop
    if done is not None:
        yield from (f" {line}" for line in old[done : done + 1])


def _changes(old: list[str], new: list[str]) -> Iterator[tuple[slice, slice]]:
    left = right = 0
    while True:
        while left < len(old) and right < len(new) and old[left] == new[right]:
            left, right = left + 1, right + 1
        windows = old[left : left + _WINDOW], new[right : right + _WINDOW]
        if not (steps := difflib.SequenceMatcher(None, *windows).get_opcodes()):
            return
        steps = steps[:-1] or steps  # The last may be due only to where the windows end.
        for kind, start, stop, new_start, new_stop in steps:
            if kind != "equal":
                yield slice(left + start, left + stop), slice(right + new_start, right + new_stop)
        left, right = left + steps[-1][2], right + steps[-1][4]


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


def _prefixes(root: Element) -> dict[str | None, str]:
    """The prefixes that the root declares, other than its own."""
    return {prefix: uri for prefix, uri in root.nsmap.items() if prefix not in (None, root.prefix)}


def _outline(root: Element, declared: dict[str | None, str]) -> list[str]:
    lines: list[str] = []
    _add_lines(lines, root, "", declared)
    return lines


def _add_lines(
    lines: list[str], element: Element, indent: str, declared: dict[str | None, str]
) -> None:
    prefix = element.prefix
    namespace, _, name = str(element.tag).lstrip("{").rpartition("}")
    name = f"{prefix}:{name}" if prefix else name
    start = name + _attributes(element)
    if declared.get(prefix, "") != namespace:
        start += f" xmlns{':' * bool(prefix)}{prefix or ''}={quoted(namespace)}"
        declared = declared | {prefix: namespace}
    if not len(element):
        lines.append(f"{indent}<{start}>{escape(_squeezed(element.text))}</{name}>")
    elif next(element.iterchildren(etree.Element), None) is None:
        lines.append(f"{indent}<{start}>{escape(_squeezed(''.join(element.itertext())))}</{name}>")
    else:
        lines.append(f"{indent}<{start}>")
        deeper = f"{indent}  "
        if text := _squeezed(element.text):
            lines.append(deeper + escape(text))
        for child in element:
            if isinstance(child.tag, str):
                _add_lines(lines, child, deeper, declared)
            if text := _squeezed(child.tail):
                lines.append(deeper + escape(text))
        lines.append(f"{indent}</{name}>")


def _attributes(element: Element) -> str:
    pairs = element.items()
    return "".join([f" {name}={quoted(value)}" for name, value in sorted(pairs)]) if pairs else ""


def _squeezed(text: str | None) -> str:
    """Only a line break and the blanks around it are indentation. Other spaces are content."""
    if not text or not text.strip(" \t\r\n"):
        return ""
    if "\n" not in text:
        return text
    return " ".join(filter(None, [line.strip(" \t\r") for line in text.split("\n")]))
