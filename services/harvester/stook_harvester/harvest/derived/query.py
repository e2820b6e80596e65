"""Decides which of an input's records match a derived source's query, in a worker process."""

from collections.abc import Sequence
from pathlib import Path

from stook_client.models.harvester.settings import Filters
from stook_fields.expressions import matches
from stook_fields.mapping import Fields, map_fields
from stook_fields.syntax import parse_query
from stook_harvester.harvest.derived.run_results import InputRecord
from stook_index.values import labels_of
from stook_records import Loss, Record, Run
from stook_rules.field_mappings import fields_of
from stook_rules.xml.parsing import parse


def match_query(
    folder: Path, run: Run, filters: Filters, records: Sequence[InputRecord]
) -> list[bool]:
    """`run` is the input's, and `folder` has its bundle."""
    query = parse_query(filters.query)
    return [
        matches(query, _fields(folder, run, filters, each) | _labels(run, each)) for each in records
    ]


def _fields(folder: Path, run: Run, filters: Filters, record: InputRecord) -> Fields:
    if filters.stage == "harvested":  # The input's mapping is for what it publishes.
        return map_fields(parse(record.xml))
    if record.published:
        return record.published.fields
    fields = fields_of(folder, run.rules, Record(record.id, record.xml))
    return {} if isinstance(fields, Loss) else fields


def _labels(run: Run, record: InputRecord) -> Fields:
    identifiers = [record.published.identifier] if record.published else []
    sets = record.published.sets if record.published else []
    return labels_of(identifiers, sets, run.source, run.organization)
