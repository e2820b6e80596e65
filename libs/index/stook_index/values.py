"""Defines the values that go into the index and come out of it."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple, Self

from pydantic import TypeAdapter
from pydantic_core import from_json

from stook_fields.expressions import EVERYTHING, Expression
from stook_fields.hits import Facet, Hit
from stook_fields.mapping import Fields
from stook_records import Format, Publication
from stook_records.feeds import Environment
from stook_records.oai import with_outer_sets

ENVIRONMENTS: tuple[Environment, ...] = ("dev", "prod")

# Facets of the record as a whole. No field's name starts with @, so none can clash with these.
SOURCE = "@source"
ORGANIZATION = "@organization"
SET = "@set"
ID = "@id"
LABELS = (ID, SOURCE, ORGANIZATION, SET)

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


class Listing(NamedTuple):
    """A record's `Publication` without its id. Many records share one."""

    sets: tuple[str, ...]
    format: Format | None
    set_names: dict[str, str]
    extras: tuple[Format, ...]

    @classmethod
    def of(cls, publication: Publication) -> Self:
        return cls(publication.sets, publication.format, publication.set_names, publication.extras)


class Entry(NamedTuple):
    """What a feed needs to know of a record. `digest` covers its XML in every format."""

    id: str
    harvested_id: str
    listing: Listing
    digest: str
    size: int

    @classmethod
    def of(
        cls, harvested_id: str, publication: Publication, xml: str, extras: dict[str, str]
    ) -> Self:
        listing = Listing.of(publication)
        return cls(publication.id, harvested_id, listing, *digest_and_size(xml.encode(), extras))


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


@dataclass(frozen=True, slots=True)
class Provenance:
    """The source and the organization that a generation's records belong to."""

    source: str
    organization: str

    def labels(self, publication: Publication) -> Fields:
        return labels_of([publication.id], publication.sets, self.source, self.organization)


class Segment:
    """A batch of records in the form that one kind of index stores."""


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


def digest_and_size(xml: bytes, extras: dict[str, str]) -> tuple[str, int]:
    """Gives those of a record's entry. The ledgers store the digest, so it may never change."""
    forms = [xml, *map(str.encode, extras.values())]
    return hashlib.blake2b(b"\0".join(forms), digest_size=16).hexdigest(), max(map(len, forms))


def in_format(stored: dict[str, str], extra: str | None) -> dict[str, str]:
    """Pick documents' XML. `stored` holds that XML or, for an extra format, `extras` as JSON."""
    if extra is None:
        return stored
    return {key: xml for key, each in stored.items() if (xml := from_json(each).get(extra))}
