"""Counts what crosswalks noticed in a batch."""

import hashlib
from collections.abc import Iterable
from typing import NamedTuple

from stook_rules.crosswalk.field_values import Note
from stook_rules.steps.transform import NotedRecord


class NoteCount(NamedTuple):
    """How many records of a batch have a note. `key` is a hash of it, since values may be long."""

    key: str
    kind: str
    file: str
    line: int | None
    field: str
    value: str
    records: int
    example: str


def count_notes(results: Iterable[object]) -> list[NoteCount]:
    ids: dict[Note, list[str]] = {}
    for result in results:
        if isinstance(result, NotedRecord):
            for note in dict.fromkeys(result.notes):
                ids.setdefault(note, []).append(result.record.id)
    return [
        NoteCount(_key(e), e.kind, e.file, e.line, e.field, e.value, len(own), own[0])
        for e, own in ids.items()
    ]


def _key(note: Note) -> str:
    text = "\0".join([note.kind, note.file, note.field, note.value])
    return hashlib.blake2b(text.encode(), digest_size=16).hexdigest()
