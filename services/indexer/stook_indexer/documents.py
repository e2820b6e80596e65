"""The indexer's work in a worker process: records as index documents."""

from collections.abc import Sequence

from stook_fields.mapping import map_fields
from stook_index.values import ORGANIZATION, SET, SOURCE, Document
from stook_records import EventError, Record, Run
from stook_rules.xml import parse


def documents_of(run: Run, records: Sequence[Record]) -> list[Document]:
    return [_document(run, record) for record in records]


def _document(run: Run, record: Record) -> Document:
    if record.publication is None:
        raise EventError(f'The record "{record.id}" has not been through the transformer.')
    labels = {
        SOURCE: [run.source],
        ORGANIZATION: [run.organization],
        SET: list(record.publication.sets),
    }
    fields = map_fields(parse(record.xml))
    return Document.of(record.id, record.publication, record.xml, fields, labels)
