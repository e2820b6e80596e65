"""Parses each record once, and finds its fields once, for steps that change neither."""

from collections.abc import Iterable
from typing import Self

from stook_fields.mapping import Fields, map_fields
from stook_rules.xml.positions import Positions


class ParseCache:
    """Call it with a record's XML to get the parsed record. That raises `XmlError`."""

    def __init__(self) -> None:
        self._parsed: dict[str, Positions] = {}
        self._fields: dict[str, Fields] = {}

    def __call__(self, document: str) -> Positions:
        if (parsed := self._parsed.get(document)) is None:
            parsed = self._parsed[document] = Positions(document)
        return parsed

    def fields(self, document: str) -> Fields:
        if (fields := self._fields.get(document)) is None:
            fields = self._fields[document] = map_fields(self(document).root)
        return fields

    def keep_only(self, documents: Iterable[str]) -> None:
        wanted = set(documents)
        self._parsed = {key: each for key, each in self._parsed.items() if key in wanted}
        self._fields = {key: each for key, each in self._fields.items() if key in wanted}

    def __reduce__(self) -> tuple[type[Self], tuple[()]]:
        """Trees cannot be pickled, so another process gets an empty cache."""
        return type(self), ()
