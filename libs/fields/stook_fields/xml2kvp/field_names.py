"""Names each value of a record after its path in the record."""

import hashlib
from collections import Counter
from collections.abc import Iterator
from typing import TypeAlias
from xml.parsers.expat import ExpatError

import xmltodict

from stook_fields.xml2kvp.options import Options
from stook_records.errors import StookError

# As xmltodict gives it: attributes start with @, and children of one name are listed together.
_Node: TypeAlias = "dict[str, _Node] | list[_Node] | str | None"
_Path: TypeAlias = tuple[str, ...]


class MappingError(StookError):
    """A record cannot be mapped."""


def named_values(options: Options, xml: str) -> list[tuple[str, str]]:
    """List values in Combine's order: an element's attributes, its children by name, its text."""
    suffix = ""
    if options.self_describing:
        delimiters = options.node_delim, options.ns_prefix_delim
        suffix = "".join(f"{each}{len(each)}" for each in delimiters)
    try:
        found = _ValueCollector(options).values(xmltodict.parse(xml), (), None)
        return [(options.node_delim.join(path) + suffix, value) for path, value in found]
    except ExpatError as error:
        raise MappingError(f"The record cannot be read: {error}.") from error
    except RecursionError as error:
        raise MappingError("The record's elements are nested too deeply.") from error


class _ValueCollector:
    def __init__(self, options: Options) -> None:
        self._options = options
        self._parents: Counter[str] = Counter()

    def values(self, node: _Node, path: _Path, name: str | None) -> Iterator[tuple[_Path, str]]:
        """`name` is None for the document, and for an element that is one of several."""
        if isinstance(node, str):
            yield path, node
        elif isinstance(node, list):
            for each in node:
                yield from self.values(each, path, None)
        elif node:
            sibling_id = self._sibling_id(name or f"({' '.join(sorted(node))})")
            for key, content in node.items():
                if key == "#text":
                    yield path, str(content)
                elif not key.startswith("@"):
                    yield from self.values(content, path + self._element(key, sibling_id), key)
                else:
                    if key[1:] in self._options.capture_attribute_values:
                        yield (*path, f"{key}@"), str(content)
                    path += self._attribute(key, str(content))

    def _sibling_id(self, kind: str) -> str:
        """The id that one parent's children share: a hash of the parent's kind, and a counter."""
        if not self._options.include_sibling_id:
            return ""
        self._parents[kind] += 1
        digest = hashlib.md5(kind.encode(), usedforsecurity=False).hexdigest()
        return f"({digest[:4]}{self._parents[kind]:02})"

    def _element(self, name: str, sibling_id: str) -> _Path:
        options = self._options
        self._check_delimiters(name)
        if name in options.exclude_elements:
            return ()
        if options.remove_ns_prefix:
            return (name.rpartition(":")[2] + sibling_id,)
        return (name.replace(":", options.ns_prefix_delim) + sibling_id,)

    def _attribute(self, key: str, value: str) -> _Path:
        options, name = self._options, key[1:]
        wanted = options.include_all_attributes or name in options.include_attributes
        skipped = options.skip_attribute_ns_declarations and name.startswith(("xmlns", "xsi"))
        if not wanted or skipped or name in options.exclude_attributes:
            return ()
        self._check_delimiters(key)
        self._check_delimiters(value)
        return (f"{key.replace(':', options.ns_prefix_delim)}={value}",)

    def _check_delimiters(self, text: str) -> None:
        if self._options.error_on_delims_collision:
            for delimiter in (self._options.node_delim, self._options.ns_prefix_delim):
                if delimiter in text:
                    raise MappingError(
                        f'"{text[:200]}" holds the delimiter "{delimiter}". Choose another '
                        'delimiter, or turn "error_on_delims_collision" off.'
                    )
