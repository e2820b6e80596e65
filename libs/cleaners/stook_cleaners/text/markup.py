"""Removes HTML from text, and keeps what only looks like it.

An HTML parser would not do: it takes "<unknown>" for a tag, and "&copy=2" in a link for "©=2".
"""

import html
import re
from html.entities import html5, name2codepoint

_ENTITY = re.compile(
    r"&(?:amp;|#0?38;)*(?:(#[0-9]{1,7}|#[xX][0-9a-fA-F]{1,6}|[A-Za-z][A-Za-z0-9]{1,30});"
    r"|(amp|nbsp|quot)(?!\S))"
)
# An attribute must have a value, so that "a <b and c> d" is not a tag.
_TAG = re.compile(
    r"<(?P<closing>/?)(?P<name>[A-Za-z][A-Za-z0-9]*+(?::[A-Za-z0-9]++)?)"
    r"""(?P<attributes>(?:\s++(?:[\w:-]++\s*+=\s*+(?:"[^"<]*+"|'[^'<]*+'|[^\s<>]++)"""
    r"|allowfullscreen|controls|noshade|nowrap))*+)\s*+(?P<empty>/?)>"
)
_CLOSING_TAG = re.compile(r"</([\w:]++)\s*+>")
_DECLARATION = re.compile(r"<(?:\?xml|!doctype)\b[^<>]*+>", re.IGNORECASE)
_CDATA = re.compile(r"<!\[CDATA\[|\]\]>")
_HIDDEN_START = re.compile(r"<!--|<(script|style)(?:\s[^<>]*+)?>", re.IGNORECASE)

# These can stand inside a word. Any other tag parts the words on its two sides.
_INLINE = frozenset(
    {"a", "abbr", "b", "big", "cite", "code", "del", "em", "emph", "font", "i", "ins", "italic"}
    | {"mark", "q", "s", "small", "span", "strike", "strong", "sub", "sup", "tt", "u", "wbr"}
)
# These are tags even when they are never closed. "<title>" or "<address>" alone may be a note.
_ALWAYS_TAGS = frozenset(
    {"b", "blockquote", "br", "div", "em", "h1", "h2", "h3", "h4", "h5", "h6", "hr", "html", "i"}
    | {"li", "ol", "p", "span", "strong", "sub", "sup", "tbody", "td", "tr", "u", "ul", "wbr"}
)


def decode_entities(text: str) -> str:
    """Replace entities such as "&eacute;" with their characters, however often they are escaped."""
    return _ENTITY.sub(_character, text) if "&" in text else text


def _character(entity: re.Match[str]) -> str:
    name = entity[1] or entity[2]
    # HTML5 has two-letter names for mathematics, which would eat the end of "Cap&it;".
    known = name in name2codepoint or (len(name) > 2 and f"{name};" in html5)
    if known or name.startswith("#"):
        return html.unescape(f"&{name};")
    return f"&{name};"


def remove_tags(text: str) -> str:
    """Remove tags, comments and scripts, and keep the text between the tags."""
    if "<" not in text:
        return text
    if "<![CDATA[" in text:
        text = _CDATA.sub("", text)
    text = _DECLARATION.sub(" ", _remove_hidden(text))
    closed = {name.lower() for name in _CLOSING_TAG.findall(text)}

    def replace(tag: re.Match[str]) -> str:
        name = tag["name"].lower()
        if name in closed or name in _ALWAYS_TAGS or tag["attributes"] or tag["empty"]:
            return "" if name in _INLINE else " "
        return tag[0]

    return _TAG.sub(replace, text)


def _remove_hidden(text: str) -> str:
    """Remove comments, scripts and style sheets with their content, up to one that never ends."""
    kept = []
    position = 0
    while start := _HIDDEN_START.search(text, position):
        ending = re.compile(f"</{start[1]}>" if start[1] else "-->", re.IGNORECASE)
        if not (end := ending.search(text, start.end())):
            break
        kept.append(text[position : start.start()])
        position = end.end()
    return " ".join([*kept, text[position:]])
