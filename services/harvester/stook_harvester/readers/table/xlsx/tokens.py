"""Splits a number format's code into tokens."""

import re

_CODE_LENGTH = 255  # As in Excel.
_TOKEN = re.compile(
    r'"[^"]*"|[\\_*].|\[[^\]]*\]|general|am/pm|a/p|e[+-]|y+|m+|d+|h+|s+|.', re.IGNORECASE
)


def tokenize(code: str) -> list[list[str]]:
    """The tokens of each of a code's sections."""
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(code[:_CODE_LENGTH] or "General"):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    return sections


def literal(token: str) -> str:
    """What a token shows when it does not stand for part of the value."""
    if token.startswith("[$"):  # A currency, then a locale.
        return token[2:-1].partition("-")[0]
    if len(token) > 1 and token[0] in "[_*":  # A colour, a condition or padding.
        return ""
    return token[1:] if token[0] == "\\" else token.strip('"')
