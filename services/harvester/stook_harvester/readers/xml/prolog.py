"""The start of a document, up to its root element. No change here moves a line."""

import re
from collections.abc import Mapping
from xml.sax.saxutils import quoteattr

_ASIDE = r"<\?.*?\?>|<!--.*?-->"
_QUOTED = r""""[^"]*"|'[^']*'"""
_DOCTYPE = rf"<!(?i:DOCTYPE)(?>{_QUOTED}|\[(?>{_ASIDE}|{_QUOTED}|[^\]])*+\]|[^>])*+>"
_ROOT = re.compile(rf"(?s)(?>\s|{_ASIDE}|{_DOCTYPE})*+<(?:[^\s<>/!?:]+:)?([^\s<>/!?:{{}}]+)")
_EXTERNAL_PART = re.compile(r"<!ENTITY\s+%\s+(\S+)\s+(?:SYSTEM|PUBLIC)\b")
_PART_REFERENCE = re.compile(rf"(?s){_ASIDE}|{_QUOTED}|%([^\s;%]+);")


def root_name(start: str) -> str | None:
    """The local name of the root element."""
    return root[1] if (root := _ROOT.match(start)) else None


def with_prefixes(start: str, namespaces: Mapping[str, str]) -> str:
    """Put declarations on the root element."""
    added = "".join(f" xmlns:{each}={quoteattr(namespaces[each])}" for each in sorted(namespaces))
    root = _ROOT.match(start)
    return start[: root.end()] + added + start[root.end() :] if root else start


def without_external_parts(start: str) -> str:
    """Older finding aids call in more DTD files, as in `%eadnotat;`, which lxml would refuse.

    XML lets a parser leave them unread. An entity that only they define is still an error.
    """
    end = root.end() if (root := _ROOT.match(start)) else 0
    external = set(_EXTERNAL_PART.findall(start, 0, end))
    if not external:
        return start
    prolog = _PART_REFERENCE.sub(lambda each: "" if each[1] in external else each[0], start[:end])
    return prolog + start[end:]
