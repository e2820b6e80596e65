"""Splits XPath expressions into literals, arguments and operands. Saxon does the real parsing."""

import re
from collections.abc import Iterator

LITERAL = re.compile(r"""'[^']*'|"[^"]*\"""")
VARIABLE = re.compile(r"\$\s*((?:Q\{[^}]*\}|[\w.-]+:)?[\w.-]+)")

_TOKEN = re.compile(rf"{LITERAL.pattern}|\(:.*?:\)|.", re.DOTALL)


def literals(expression: str) -> list[str]:
    return [literal[1:-1] for literal in LITERAL.findall(expression)]


def first_argument(arguments: str) -> str:
    """The first argument in the text that follows a call's opening bracket."""
    argument = ""
    for token, depth in _tokens(arguments, "([{", ")]}"):
        if depth < 0 or (depth == 0 and token == ","):
            break
        argument += token
    return argument.strip()


def without_predicates(expression: str) -> str:
    return "".join(t for t, depth in _tokens(expression, "[", "]") if depth == 0 and t != "]")


def alternatives(expression: str) -> list[str]:
    """The operands of an expression's outermost `|` operators."""
    parts = [""]
    for token, depth in _tokens(expression, "([{", ")]}"):
        if depth == 0 and token == "|":
            parts.append("")
        else:
            parts[-1] += token
    return [part.strip() for part in parts]


def _tokens(expression: str, opening: str, closing: str) -> Iterator[tuple[str, int]]:
    """Each literal, comment or other character, with the depth of brackets after it."""
    depth = 0
    for token in _TOKEN.findall(expression):
        depth += (token in opening) - (token in closing)
        yield token, depth
