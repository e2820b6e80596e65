"""Keeps what later steps need to know of a parsed record, so that they need not parse it again.

Trees are not kept. Parsing again is quicker than reading a tree that has left the processor's
cache, and a batch's trees would take ten times the memory of its text.
"""

from collections.abc import Iterable
from typing import Self

from stook_fields.mapping import Fields, map_fields
from stook_rules.xml.formats import Root
from stook_rules.xml.positions import Positions


class ParseCache:
    """Each method takes a record's XML, and may raise `XmlError`."""

    def __init__(self) -> None:
        self._roots: dict[str, Root] = {}
        self._fields: dict[str, Fields] = {}

    def parse(self, document: str) -> Positions:
        parsed = Positions(document)
        if document not in self._roots:
            self._roots[document] = Root.of(parsed.root)
        return parsed

    def parse_with_fields(self, document: str) -> Positions:
        """For a step that will also ask for the fields."""
        parsed = self.parse(document)
        if document not in self._fields:
            self._fields[document] = map_fields(parsed.root)
        return parsed

    def root(self, document: str) -> Root:
        if document not in self._roots:
            self.parse(document)
        return self._roots[document]

    def fields(self, document: str) -> Fields:
        if document not in self._fields:
            self.parse_with_fields(document)
        return self._fields[document]

    def keep_only(self, documents: Iterable[str]) -> None:
        wanted = set(documents)
        self._roots = {key: each for key, each in self._roots.items() if key in wanted}
        self._fields = {key: each for key, each in self._fields.items() if key in wanted}

    def __reduce__(self) -> tuple[type[Self], tuple[()]]:
        """Another process gets an empty cache, since it is sent only one record of the batch."""
        return type(self), ()
