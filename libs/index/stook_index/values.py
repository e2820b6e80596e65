"""Defines the values that go into the index and come out of it."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Self

from pydantic import TypeAdapter
from pydantic_core import from_json, to_json

from stook_fields.expressions import EVERYTHING, Expression
from stook_fields.hits import Facet, Hit
from stook_fields.mapping import Fields, Shape, shape_of
from stook_fields.words import key_of, words
from stook_records import Publication
from stook_records.compression import pack
from stook_records.feeds import Environment
from stook_records.oai import with_outer_sets

ENVIRONMENTS: tuple[Environment, ...] = ("dev", "prod")

# Facets of the record as a whole. No field's name starts with @, so none can clash with these.
SOURCE = "@source"
ORGANIZATION = "@organization"
SET = "@set"
ID = "@id"
LABELS = (ID, SOURCE, ORGANIZATION, SET)

BETWEEN_VALUES = " ¦ "  # A token that no query can have, so that no phrase spans two values.
_SHORT = 500

PUBLICATION = TypeAdapter(Publication)


@dataclass(frozen=True, slots=True, order=True)
class Generation:
    """The published records of one run."""

    source: str
    run: str

    @property
    def name(self) -> str:
        return f"{self.source}.{self.run}"

    @classmethod
    def named(cls, name: str) -> Self:
        source, _, run = name.rpartition(".")
        return cls(source, run)


@dataclass(frozen=True)
class Entry:
    """What a feed needs to know of a record. `digest` covers its XML in every format."""

    harvested_id: str
    publication: Publication
    digest: str
    size: int


@dataclass(frozen=True)
class Stored:
    """A record as the index keeps it. Its publication's id is the whole OAI identifier.

    `extras` has its XML in further formats, by prefix.
    """

    harvested_id: str
    publication: Publication
    xml: str
    extras: dict[str, str]
    fields: Fields


@dataclass(frozen=True)
class Document:
    """A record prepared for the index, so that any process may do that work.

    `xml`, `fields` and `extras` are packed, the last two as JSON. `words` and `facets` are JSON
    objects, by field, of text and of lists of keys.
    """

    entry: Entry
    shape: Shape
    xml: bytes
    fields: bytes
    extras: bytes
    words: bytes
    facets: bytes

    @classmethod
    def of(cls, stored: Stored, source: str, organization: str) -> Self:
        publication = stored.publication
        forms = [each.encode() for each in (stored.xml, *stored.extras.values())]
        digest = hashlib.blake2b(b"\0".join(forms), digest_size=16).hexdigest()
        labels = labels_of([publication.id], publication.sets, source, organization)
        searchable, keys = {}, {}
        for name, values in (stored.fields | labels).items():
            if values:
                searchable[name], keys[name] = _terms(*values)
        return cls(
            Entry(stored.harvested_id, publication, digest, max(map(len, forms))),
            shape_of(stored.fields),
            pack(forms[0]),
            pack(to_json(stored.fields)),
            pack(to_json(stored.extras)),
            to_json(searchable),
            to_json(keys),
        )


@dataclass(frozen=True, slots=True)
class Query:
    """A search. `after` is the source and published id of the previous page's last hit."""

    matching: Expression = EVERYTHING
    facets: tuple[str, ...] = ()
    facet_limit: int = 20
    after: tuple[str, str] | None = None
    limit: int = 20


@dataclass(frozen=True, slots=True)
class Results:
    """`total` and the facets cover every hit, whichever page `hits` is."""

    total: int
    hits: list[Hit]
    facets: list[Facet]


def labels_of(ids: list[str], sets: Iterable[str], source: str, organization: str) -> Fields:
    return {ID: ids, SOURCE: [source], ORGANIZATION: [organization], SET: with_outer_sets(sets)}


def _terms(*values: str) -> tuple[str, list[str]]:
    """A field's words and keys. Short values, such as types and rights, repeat a great deal."""
    return (_cached_terms if sum(map(len, values)) <= _SHORT else _make_terms)(values)


def _make_terms(values: tuple[str, ...]) -> tuple[str, list[str]]:
    text = BETWEEN_VALUES.join([" ".join(words(value)) for value in values])
    return text, sorted(set(map(key_of, values)))


_cached_terms = lru_cache(maxsize=4096)(_make_terms)


def in_format(stored: dict[str, str], extra: str | None) -> dict[str, str]:
    """Pick documents' XML. `stored` holds that XML or, for an extra format, `extras` as JSON."""
    if extra is None:
        return stored
    return {key: xml for key, each in stored.items() if (xml := from_json(each).get(extra))}
