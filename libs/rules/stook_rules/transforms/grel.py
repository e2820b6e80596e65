"""Compiles the part of GREL, OpenRefine's expression language, that common transforms use."""

import html
import re
import warnings
from collections.abc import Callable
from functools import partial, reduce
from html.entities import html5
from typing import TypeAlias

Change: TypeAlias = Callable[[str], str]

_STRING = r"""'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*\""""
_REGEX = r"/(?:\\.|[^/\\])+/i?"
_CALL = re.compile(
    rf"\s*\.\s*(\w+)\s*\(\s*(?:({_STRING}|{_REGEX})\s*(?:,\s*({_STRING})\s*)?)?\)", re.DOTALL
)
_SPACES = r" \xa0\u1680\u2000-\u200a\u202f\u205f\u3000"  # Java's \p{Zs}, which Python lacks.
_PLAIN: dict[str, Change] = {
    "trim": str.strip,
    "strip": str.strip,
    "toLowercase": str.lower,
    "toUppercase": str.upper,
    "toTitlecase": partial(re.compile(r"\S+").sub, lambda word: word[0].capitalize()),
    "toString": str,
}
_KNOWN = f"Stook has value followed by any of {', '.join(_PLAIN)}, replace and unescape('html')."


def compile_grel(expression: str) -> Change:
    """Raises `ValueError` for any expression whose result could differ from OpenRefine's."""
    expression = expression.strip()
    if expression == "null":
        return lambda _: ""
    if re.fullmatch(_STRING, expression):
        return lambda _: _text(expression)
    if not expression.startswith("value"):
        raise ValueError(_KNOWN)
    changes = []
    at = len("value")
    while at < len(expression):
        if not (call := _CALL.match(expression, at)):
            raise ValueError(_KNOWN)
        changes.append(_function(call[1], call[2], call[3]))
        at = call.end()
    return lambda value: reduce(lambda text, change: change(text), changes, value)


def _function(name: str, first: str | None, second: str | None) -> Change:
    if name in _PLAIN and first is None:
        return _PLAIN[name]
    if name == "unescape" and first and _text(first) == "html" and second is None:
        # Unlike a browser, OpenRefine wants the semicolon, so "?a=1&copy=2" stays as it is.
        return partial(re.compile(r"&#?\w+;").sub, _unescape)
    if name == "replace" and first and second:
        if first.startswith("/"):
            return _substitution(first, _text(second))
        old, new = _text(first), _text(second)
        return lambda value: value.replace(old, new)
    raise ValueError(_KNOWN)


def _unescape(entity: re.Match[str]) -> str:
    is_known = entity[0][1] == "#" or entity[0][1:] in html5
    return html.unescape(entity[0]) if is_known else entity[0]


def _text(literal: str) -> str:
    escapes = {"t": "\t", "n": "\n", "r": "\r"}
    return re.sub(r"\\(.)", lambda found: escapes.get(found[1], found[1]), literal[1:-1])


def _substitution(literal: str, replacement: str) -> Change:
    source, _, flag = literal[1:].rpartition("/")
    source = re.sub(
        r"\[(?:\\.|[^\]\\])*\]|\\p\{Zs\}|\\.",
        lambda part: part[0].replace(r"\p{Zs}", _SPACES if part[0][0] == "[" else f"[{_SPACES}]"),
        source,
    )

    def translate(part: re.Match[str]) -> str:
        return rf"\g<{part[1]}>" if part[1] else part[2].replace("\\", r"\\")

    template = re.sub(r"\$(\d)|\\(.)", translate, replacement)
    try:
        with warnings.catch_warnings(action="error"):  # Python only warns of Java's [a&&[b]].
            pattern = re.compile(source, re.ASCII | (re.IGNORECASE if flag else 0))
        pattern.sub(template, "")
    except (re.error, FutureWarning) as error:
        raise ValueError(f"Its regular expression cannot be read: {error}.") from error
    return partial(pattern.sub, template)
