"""Writes a batch of records as the body of a request to Solr, in a worker process."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from pybase64 import b64encode_as_string
from pydantic_core import to_json

from stook_fields.words import key_of, words
from stook_index.solr.queries import join, tagged
from stook_index.values import PUBLICATION, Provenance, Segment, Stored, digest_and_size
from stook_records.compression import pack

_BETWEEN_VALUES = " ¦ "  # A token that no query can have, so that no phrase spans two values.
_SHORT = 500


@dataclass(frozen=True)
class SolrSegment(Segment):
    """`documents` is a JSON list."""

    documents: bytes


def make_segment(records: Sequence[Stored], provenance: Provenance) -> SolrSegment:
    return SolrSegment(to_json([_document(each, provenance) for each in records]))


def _document(record: Stored, provenance: Provenance) -> dict[str, object]:
    xml, publication = record.xml.encode(), record.publication
    digest, size = digest_and_size(xml, record.extras)
    # Short values, such as types and rights, repeat a great deal.
    terms = [
        (_cached_terms if sum(map(len, values)) <= _SHORT else _terms)(field, *values)
        for field, values in (record.fields | provenance.labels(publication)).items()
        if values
    ]
    texts, tagged_texts, fields, keys = zip(*terms, strict=True)
    return {
        "key": join(provenance.source, record.harvested_id),
        "place": join(provenance.source, publication.id),
        "publication": PUBLICATION.dump_json(publication).decode(),
        "digest": digest,
        "size": size,
        # Solr would take several times as long to escape plain text as JSON.
        "xml": b64encode_as_string(pack(xml)),
        "fields": b64encode_as_string(pack(to_json(record.fields))),
        "extras": b64encode_as_string(pack(to_json(record.extras))),
        "words": _BETWEEN_VALUES.join(texts),
        "field_words": " ".join(tagged_texts),
        "field": fields,
        "field_value": [key for own in keys for key in own],
    }


def _terms(field: str, *values: str) -> tuple[str, str, str, list[str]]:
    text = _BETWEEN_VALUES.join([" ".join(words(value)) for value in values])
    keys = [join(field, key_of(value)) for value in dict.fromkeys(values)]
    return text, tagged(field, text), join(field), keys


_cached_terms = lru_cache(maxsize=4096)(_terms)
