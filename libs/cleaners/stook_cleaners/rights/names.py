"""Finds the official names and abbreviations of rights statements and licences in text."""

import re

from stook_cleaners.rights.addresses import COMMONS, STATEMENTS
from stook_cleaners.word_lists import read_lists, words

# Stands in the remaining text where a name was. `words` never gives it.
NAME = "@"

_LISTS = read_lists(__package__, "names.txt")


def _table(heading: str) -> dict[str, str]:
    """Read entries such as "NKC = No Known Copyright / NKC" into a table from name to code."""
    return {
        " ".join(words(name)): code.strip()
        for code, _, names in (entry.partition("=") for entry in _LISTS[heading])
        for name in names.split("/")
    }


def _any_of(names: dict[str, str]) -> str:
    return "|".join(map(re.escape, sorted(names, key=len, reverse=True)))


_STATEMENTS = _table("RightsStatements.org")
_TOOLS = _table("Creative Commons public domain tools")
_CONDITIONS = _table("Creative Commons conditions")
_PORTS = _table("Creative Commons jurisdictions")

# In any other case these two are a company and a German word.
_SHORT_CODES = re.compile(r"\bInC\b(?![\W_]*(?i:EDU|NC|RUU|OW)\b)|\bUND\b")
_SHORT_CODE_NAMES = {"InC": "In Copyright", "UND": "Copyright Undetermined"}
_CONDITION = re.compile(rf"\b(?:{_any_of(_CONDITIONS)})\b")
_PREFIX = r"(?:creative ?commons |cc ?)(?:licen[cs]e )?(?:cc )?"
_NAME = re.compile(
    rf"(?<!\S)(?:(?P<statement>{_any_of(_STATEMENTS)})(?: 1\.0)?"
    rf"|(?:{_PREFIX})?(?P<tool>{_any_of(_TOOLS)})(?: v? ?1\.0)?(?: universal)?"
    r"(?: public domain dedication)?"
    rf"|(?P<prefix>{_PREFIX})?(?P<by>by|attribution)"
    rf"(?P<conditions>(?: (?:{_any_of(_CONDITIONS)})\b){{0,3}})(?: licen[cs]e)?"
    rf"(?: (?:version |v )?(?P<version>\d\.\d)(?: (?P<port>{_any_of(_PORTS)}))?)?)(?!\S)"
)


def take_names(text: str) -> tuple[list[str], str]:
    """Give the URI for each name in the text, and its other words with `NAME` for each name.

    A licence without a version gives only the start of a URI.
    """
    uris = []

    def take(name: re.Match[str]) -> str:
        if not (uri := _uri(name)):
            return name[0]
        uris.append(uri)
        return NAME

    text = _SHORT_CODES.sub(lambda code: _SHORT_CODE_NAMES[code[0]], text)
    text = re.sub(r"\b[vV](?=\d\.\d)", "", text)
    return uris, _NAME.sub(take, " ".join(words(text)))


def _uri(name: re.Match[str]) -> str | None:
    if name["statement"]:
        return f"{STATEMENTS}{_STATEMENTS[name['statement']]}/1.0/"
    if name["tool"]:
        return f"{COMMONS}publicdomain/{_TOOLS[name['tool']]}/1.0/"
    named_in_full = name["by"] == "attribution" and name["version"]
    if not (name["prefix"] or name["conditions"] or named_in_full):
        return None  # The ordinary word "by" or "attribution".
    conditions = sorted(_CONDITIONS[found] for found in _CONDITION.findall(name["conditions"]))
    path = ["-".join(["by", *conditions]), name["version"], _PORTS.get(name["port"])]
    return f"{COMMONS}licenses/{'/'.join(filter(None, path))}/"
