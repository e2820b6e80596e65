"""What goes into the index and what comes out."""

import hashlib
from dataclasses import dataclass
from typing import Literal, Self

from pydantic import TypeAdapter
from pydantic_core import from_json

from stook_fields.expressions import EVERYTHING, Expression
from stook_fields.mapping import Fields
from stook_fields.words import key_of, words
from stook_records import Publication

Environment = Literal["dev", "prod"]
ENVIRONMENTS: tuple[Environment, ...] = ("dev", "prod")

# Facets of the record as a whole. No element's name has an @, so no field can clash with these.
SOURCE = "@source"
ORGANIZATION = "@organization"
SET = "@set"
ID = "@id"

BETWEEN_VALUES = " ¦ "  # A token that no query can have, so that no phrase spans two values.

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


@dataclass(frozen=True, slots=True)
class Entry:
    """What a feed needs to know of a record. `digest` covers its XML in every format."""

    harvested_id: str
    publication: Publication
    digest: str
    size: int


@dataclass(frozen=True, slots=True)
class Document:
    """A record with all that the index derives from it, so that any process may do that work.

    `extras` has its XML in further formats, by prefix. `words` and `facets` go by field.
    """

    entry: Entry
    xml: str
    extras: dict[str, str]
    fields: Fields
    words: dict[str, str]
    facets: dict[str, list[str]]

    @classmethod
    def of(
        cls,
        harvested_id: str,
        publication: Publication,
        xml: str,
        fields: Fields,
        labels: Fields,
        extras: dict[str, str],
    ) -> Self:
        """`labels` can be searched like fields, but are not the record's own."""
        forms = [each.encode() for each in (xml, *extras.values())]
        digest = hashlib.blake2b(b"\0".join(forms), digest_size=16).hexdigest()
        entry = Entry(harvested_id, publication, digest, max(map(len, forms)))
        searched = [(name, values) for name, values in (fields | labels).items() if values]
        return cls(
            entry,
            xml,
            extras,
            fields,
            {n: BETWEEN_VALUES.join(" ".join(words(v)) for v in vs) for n, vs in searched},
            {name: sorted(set(map(key_of, values))) for name, values in searched},
        )


@dataclass(frozen=True, slots=True)
class Query:
    """The records that match, after (source, published id)."""

    matching: Expression = EVERYTHING
    facets: tuple[str, ...] = ()
    facet_limit: int = 20
    after: tuple[str, str] | None = None
    limit: int = 20


@dataclass(frozen=True, slots=True)
class Hit:
    source: str
    id: str
    harvested_id: str
    fields: Fields


@dataclass(frozen=True, slots=True)
class FacetValue:
    value: str
    records: int


@dataclass(frozen=True, slots=True)
class Facet:
    """A field's commonest values among the hits. `missing` counts the hits without the field."""

    field: str
    values: list[FacetValue]
    missing: int


@dataclass(frozen=True, slots=True)
class Results:
    """`total` and the facets cover every hit, whichever page `hits` is."""

    total: int
    hits: list[Hit]
    facets: list[Facet]


def in_format(stored: dict[str, str], extra: str | None) -> dict[str, str]:
    """Documents' XML, given that or else, for an extra format, their `extras` as JSON."""
    if extra is None:
        return stored
    return {key: xml for key, each in stored.items() if (xml := from_json(each).get(extra))}
