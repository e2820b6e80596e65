"""Reads and edits the start of a document, up to its root element. No edit moves a line."""

import re
from collections.abc import Mapping
from xml.sax.saxutils import quoteattr

_ASIDE = r"<\?.*?\?>|<!--.*?-->"
_QUOTED = r""""[^"]*"|'[^']*'"""
_DOCTYPE = rf"<!(?i:DOCTYPE)(?>{_QUOTED}|\[(?>{_ASIDE}|{_QUOTED}|[^\]])*+\]|[^>])*+>"
_ROOT = re.compile(rf"(?s)(?>\s|{_ASIDE}|{_DOCTYPE})*+<(?:[^\s<>/!?:]+:)?([^\s<>/!?:{{}}]+)")
_EXTERNAL_PART = re.compile(r"<!ENTITY\s+%\s+(\S+)\s+(?:SYSTEM|PUBLIC)\b")
_TOKEN = re.compile(rf"(?s)(?P<aside>{_ASIDE})|{_QUOTED}|%(?P<part>[^\s;%]+);")


def root_name(start: str) -> str | None:
    """The local name of the root element."""
    return root[1] if (root := _ROOT.match(start)) else None


def with_prefixes(start: str, namespaces: Mapping[str, str]) -> str:
    """Put declarations on the root element."""
    added = "".join(f" xmlns:{each}={quoteattr(namespaces[each])}" for each in sorted(namespaces))
    root = _ROOT.match(start)
    return start[: root.end()] + added + start[root.end() :] if root else start


def streamable(start: str) -> str:
    """Take out of a prolog two things that no record needs and that lxml stumbles on.

    Older finding aids call in more DTD files, as in `%eadnotat;`, which XML lets a parser leave
    unread. And a lone apostrophe in a DOCTYPE's comment makes libxml2 hold all of the file.
    """
    end = root.end() if (root := _ROOT.match(start)) else 0
    external = set(_EXTERNAL_PART.findall(start, 0, end))

    def replace(token: re.Match[str]) -> str:
        needless = token["aside"] or token["part"] in external
        return "\n" * token[0].count("\n") if needless else token[0]

    return _TOKEN.sub(replace, start[:end]) + start[end:]
