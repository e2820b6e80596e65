"""Declares the namespace prefixes that a document uses and never declares."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress

from lxml import etree

from stook_harvester.readers.xml.prolog import root_name, with_prefixes
from stook_rules.xml.namespaces import NAMESPACES
from stook_rules.xml.parsing import safe_parsing


def declare_prefixes(text: str, namespaces: Mapping[str, str]) -> tuple[str, list[str]]:
    """Declare the missing prefixes that are well known or in `namespaces`, and say which.

    The text may have other faults, which stay. Each call parses it, so call on failure only.
    """
    known = {**NAMESPACES, **namespaces}
    added: set[str] = set()
    while True:  # The parser reports only its first hundred errors.
        parser = etree.XMLParser(encoding="utf-8", recover=True, **safe_parsing(text))
        with suppress(etree.XMLSyntaxError):
            etree.fromstring(text.encode(errors="replace"), parser)
        missing = (undeclared(each.message for each in parser.error_log) & known.keys()) - added
        if not missing or not root_name(text):
            return text, sorted(added)
        text = with_prefixes(text, {prefix: known[prefix] for prefix in missing})
        added |= missing


def undeclared(messages: Iterable[str]) -> set[str]:
    """The undeclared prefixes in a parser's messages. lxml reports them in no other way."""
    matches = (re.match(r"Namespace prefix (\S+) .*is not defined", each) for each in messages)
    return {match[1] for match in matches if match}
