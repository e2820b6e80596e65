"""Refuses the features of XSLT and XPath that could read files outside a bundle."""

import re
from collections.abc import Iterator

from lxml import etree

from stook_rules.bundles.files import XSL, RuleFile, is_xslt
from stook_rules.errors import RulesError
from stook_rules.xml.parsing import Element

_FN = "http://www.w3.org/2005/xpath-functions"
_BY_NAME = "Read each file with doc(), whose argument may be computed."
_FUNCTIONS = {
    # Saxon does not check what a collection lists, nor the source and settings of a transform().
    "collection": _BY_NAME,
    "uri-collection": _BY_NAME,
    "transform": "List both stylesheets under `transform`, or import one into the other.",
    "load-xquery-module": "Write the functions in XSLT.",
    # This, like xsl:evaluate and shadow attributes, could reach those by a computed name.
    "function-lookup": "Call the function by its name.",
}
UNCONFINED = tuple(_FUNCTIONS)
_SUSPECT = re.compile("|".join(UNCONFINED))
_NAME = r"[^\W\d][\w.\-\u00b7-\ud7ff]*"
_TOKEN = re.compile(
    rf"""'[^']*'|"[^"]*"|\(:|Q\{{[^{{}}]*\}}(?:{_NAME})?|\d[\d.]*(?:[eE][+-]?\d+)?"""
    rf"|{_NAME}(?::{_NAME})?|\S"
)
_COMMENT_EDGE = re.compile(r"\(:|:\)")


def refuse_unconfined(file: RuleFile) -> None:
    """Raise `RulesError` at a stylesheet's first feature that could read outside the bundle."""
    for element in file.root.iter(etree.Element):
        for feature, advice in _unconfined_features(element):
            raise RulesError(
                f"{feature} is not allowed, since it could read files outside the rules. {advice}",
                file.place(element),
            )


def _unconfined_features(element: Element) -> Iterator[tuple[str, str]]:
    if element.tag == f"{XSL}evaluate":
        yield "xsl:evaluate", "Write the expression out."
    readings = [(text, True) for text in (element.text, *(c.tail for c in element)) if text]
    for name, value in element.items():
        is_instruction = is_xslt(element) or name.startswith(XSL)
        if is_instruction and (local := name.removeprefix(XSL)).startswith("_"):
            yield f"The shadow attribute {local}", "Write its value out."
        # Reading it both ways avoids keeping a list of which attributes are value templates.
        readings += [(value, True), (value, False)] if is_instruction else [(value, True)]
    for text, is_template in readings:
        if _SUSPECT.search(text):
            for function in _calls(list(_tokens(text, is_template)), element):
                yield f"{function}()", _FUNCTIONS[function]


def _calls(tokens: list[str], element: Element) -> Iterator[str]:
    for before, name, after in zip(["", *tokens], tokens, tokens[1:], strict=False):
        prefix, _, local = name.rpartition("}" if name.startswith("Q{") else ":")
        is_standard = element.nsmap.get(prefix, _FN).strip() == _FN
        if local in _FUNCTIONS and is_standard and before != "$" and after in ("(", "#"):
            yield local


def _tokens(text: str, is_template: bool) -> Iterator[str]:
    """XPath's tokens, without comments. Of a value template, only those between its braces."""
    at, depth = 0, 0
    while at < len(text):
        if is_template and depth <= 0:
            depth = int(text[at] == "{" and not text.startswith("{{", at))
            at += 2 if text.startswith("{{", at) else 1
        elif not (token := _TOKEN.search(text, at)):
            return
        elif token[0] == "(:":
            at = _end_of_comment(text, token.start())
        else:
            at = token.end()
            depth += (token[0] == "{") - (token[0] == "}")
            yield token[0]


def _end_of_comment(text: str, start: int) -> int:
    depth = 0
    for edge in _COMMENT_EDGE.finditer(text, start):
        depth += 1 if edge[0] == "(:" else -1
        if not depth:
            return edge.end()
    return len(text)
