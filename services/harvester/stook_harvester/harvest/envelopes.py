"""Takes a harvested record out of its `oai:record`.

The result is what parsing the envelope and serializing its metadata gives, to the byte. But a
reader's envelope is lxml's own output, which is regular enough to be cut as text.
"""

import re
from functools import lru_cache

from stook_records import Record
from stook_rules.xml.parsing import oai_metadata, parse, serialize

# lxml escapes < and > in text and in attributes. The bound on a tag also bounds the cache.
_START_TAG = r"<[^/][^>]{0,2000}+(?<!/)>"
_TEXT = r"[^<]*+"
_LEAF = rf"<[^/][^>]*+>(?:(?<=/>)|{_TEXT}</[^>]*+>)"
_HEADER = rf"<(?:\w++:)?header\b[^>]*+(?<!/)>(?:{_TEXT}{_LEAF})*+{_TEXT}</[^>]*+>"
_OPENING = re.compile(rf"({_START_TAG}){_TEXT}{_HEADER}{_TEXT}({_START_TAG}){_TEXT}({_START_TAG})")
# An empty CDATA section leaves <a></a>, which parsing turns into <a/>.
_EMPTY_ELEMENT = re.compile(r"(<[^/][^>]*+)(?<!/)></[^>]*+>")


def as_rules_see(record_id: str, xml: str, unwrap: bool) -> Record:
    return Record(record_id, (_cut_out(xml) or _parse_out(xml)) if unwrap else xml)


def _parse_out(envelope: str) -> str:
    root = oai_metadata(parse(envelope))
    return envelope if root is None else serialize(root)


def _cut_out(envelope: str) -> str | None:
    """The metadata, or None if it takes a parser to find it."""
    # A comment or a processing instruction may hold what looks like a tag.
    if ("!" in envelope and "<!" in envelope) or ("?" in envelope and "<?" in envelope):
        return None
    if not (opening := _OPENING.match(envelope)) or not (root := _root(*opening.groups())):
        return None
    name, start_tag = root
    end_tag = f"</{name}>"
    end = envelope.index(end_tag, opening.end())
    content = envelope[opening.end() : end]
    may_nest = envelope.find(end_tag, end + 1) > 0
    if not content or (may_nest and (f"<{name}>" in content or f"<{name} " in content)):
        return None
    if "></" in content:
        content = _EMPTY_ELEMENT.sub(r"\1/>", content)
    return f"{start_tag}{content}{end_tag}"


@lru_cache(maxsize=256)
def _root(*start_tags: str) -> tuple[str, str] | None:
    """The innermost element's name, and its start tag with the namespaces that it inherits."""
    names = [tag[1:-1].partition(" ")[0] for tag in start_tags]
    skeleton = "".join([*start_tags, *(f"</{name}>" for name in reversed(names))])
    root = oai_metadata(parse(skeleton))
    return None if root is None else (names[-1], serialize(root).removesuffix("/>") + ">")
