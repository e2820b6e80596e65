"""Packs a batch of records into a segment of the embedded index, in a worker process.

A segment has a column for each field. A column has each distinct value once, with the positions of
the records that have it. Most values of a source repeat, so there are few of them to index.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pydantic_core import from_json, to_json

from stook_fields.words import WORD_LENGTH, key_of, words
from stook_index.values import Provenance, Segment, Stored, digest_and_size
from stook_records import Publication
from stook_records.compression import pack, unpack

# A page of the feed may need one record from each of a thousand blocks, so they are small.
_BLOCK_BYTES = 48_000
_LONG_WORD = re.compile(rf"[^A-Za-z0-9][A-Za-z0-9]{{{WORD_LENGTH + 1}}}")


class Column(NamedTuple):
    """A field's distinct values. Among all the segment's values, they are `first` to `last`.

    `positions` and `keys` are packed JSON lists.
    """

    field: str
    first: int
    last: int
    positions: bytes
    keys: bytes


class Block(NamedTuple):
    """The records from the position `first` on. Each part is packed, with NULs between records."""

    first: int
    xml: bytes
    extras: bytes
    fields: bytes


@dataclass(frozen=True)
class SqliteSegment(Segment):
    """`documents` is a JSON list of rows, which refer to the JSON list `publications` by position.

    `texts` is a JSON list with the words of each value of each column.
    """

    size: int
    documents: str
    publications: str
    blocks: list[Block]
    columns: list[Column]
    texts: str


def make_segment(records: Sequence[Stored], provenance: Provenance) -> SqliteSegment:
    rows: list[tuple[object, ...]] = []
    blocks = []
    publications: dict[bytes, int] = {}
    for group in _groups(records):
        first, xml = len(rows), [each.xml.encode() for each in group]
        for record, data in zip(group, xml, strict=True):
            shared = publications.setdefault(_listing(record.publication), len(publications))
            ids = record.harvested_id, record.publication.id
            rows.append((*ids, shared, *digest_and_size(data, record.extras), first))
        extras, fields = [to_json(e.extras) for e in group], [to_json(e.fields) for e in group]
        blocks.append(Block(first, *(pack(b"\0".join(part)) for part in (xml, extras, fields))))
    columns, texts = [], list[str]()
    for field, values in _positions_by_field(records, provenance).items():
        first = len(texts)
        texts += map(_searchable, values)
        keys, positions = to_json(list(map(key_of, values))), to_json(list(values.values()))
        columns.append(Column(field, first, len(texts) - 1, pack(positions), pack(keys)))
    return SqliteSegment(
        len(rows),
        to_json(rows).decode(),
        to_json([each.decode() for each in publications]).decode(),
        blocks,
        columns,
        to_json(texts).decode(),
    )


def read_keys(packed: bytes) -> list[str]:
    keys: list[str] = from_json(unpack(packed), cache_strings=False)
    return keys


def read_positions(packed: bytes) -> list[list[int]]:
    positions: list[list[int]] = from_json(unpack(packed))
    return positions


def read_part(packed: bytes) -> list[bytes]:
    return unpack(packed).split(b"\0")


def _searchable(value: str) -> str:
    """FTS5 finds the same words in ASCII as `words` does, unless one is too long."""
    is_plain = value.isascii() and (len(value) <= WORD_LENGTH or not _LONG_WORD.search(f" {value}"))
    return value if is_plain else " ".join(words(value))


def _groups(records: Sequence[Stored]) -> Iterator[Sequence[Stored]]:
    start = size = 0
    for position, record in enumerate(records):
        if size and size + len(record.xml) > _BLOCK_BYTES:
            yield records[start:position]
            start, size = position, 0
        size += len(record.xml)
    if records:
        yield records[start:]


def _listing(publication: Publication) -> bytes:
    own = publication.format
    extras = list(map(vars, publication.extras))
    return to_json([publication.sets, own and vars(own), publication.set_names, extras])


def _positions_by_field(
    records: Sequence[Stored], provenance: Provenance
) -> dict[str, dict[str, list[int]]]:
    columns: defaultdict[str, dict[str, list[int]]] = defaultdict(dict)
    for position, record in enumerate(records):
        for field, values in (record.fields | provenance.labels(record.publication)).items():
            column = columns[field]
            for value in values:
                if (positions := column.get(value)) is None:
                    column[value] = [position]
                elif positions[-1] != position:
                    positions.append(position)
    return {field: values for field, values in columns.items() if values}
