"""What goes into the index and what comes out."""

import hashlib
from dataclasses import dataclass
from typing import Literal, Self

from pydantic import TypeAdapter

from stook_fields.mapping import Fields
from stook_fields.words import words
from stook_records import Publication

Environment = Literal["dev", "prod"]
ENVIRONMENTS: tuple[Environment, ...] = ("dev", "prod")

# Facets of the record as a whole. No element's name has an @, so no field can clash with these.
SOURCE = "@source"
ORGANIZATION = "@organization"
SET = "@set"

FACET_LENGTH = 256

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
    """What a feed needs to know of a record. `digest` and `size` are those of its XML."""

    harvested_id: str
    publication: Publication
    digest: str
    size: int


@dataclass(frozen=True, slots=True)
class Document:
    """A record with all that the index derives from it, so that any process may do that work."""

    entry: Entry
    xml: str
    fields: Fields
    words: str
    facets: dict[str, list[str]]

    @classmethod
    def of(
        cls, harvested_id: str, publication: Publication, xml: str, fields: Fields, labels: Fields
    ) -> Self:
        """`labels` are facets that are not fields of the record, such as its source."""
        data = xml.encode()
        digest = hashlib.blake2b(data, digest_size=16).hexdigest()
        entry = Entry(harvested_id, publication, digest, len(data))
        text = " ".join(value for values in fields.values() for value in values)
        facets = {
            name: sorted({value[:FACET_LENGTH] for value in values})
            for name, values in (fields | labels).items()
        }
        found_by = " ".join(words(f"{publication.id} {text}"))
        return cls(entry, xml, fields, found_by, facets)


@dataclass(frozen=True, slots=True)
class Query:
    """Records with all the words and all the (field, value) pairs, after (source, published id)."""

    words: tuple[str, ...] = ()
    values: tuple[tuple[str, str], ...] = ()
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
