"""In a worker: what an input's rules make of its records, and which of them the filters take."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from stook_fields.expressions import EVERYTHING, matches
from stook_fields.mapping import Fields, map_fields
from stook_fields.syntax import parse_query
from stook_harvester.hub.inputs import Filters
from stook_index.values import labels_of
from stook_records import Publication, Record, Run
from stook_rules.steps.mapping import default_id
from stook_rules.steps.tracing import Trace, trace
from stook_rules.xml import XmlError, parse


@dataclass(frozen=True, slots=True)
class Choice:
    """`published_id` is a valid record's in the input. `taken` is None if it is left out."""

    published_id: str | None
    taken: Record | None


def choose(folder: Path, run: Run, filters: Filters, records: Sequence[Record]) -> list[Choice]:
    query, choices = parse_query(filters.query), []
    for record, traced in zip(records, trace(folder, run, records), strict=True):
        publication = traced.outcome.publication if isinstance(traced.outcome, Record) else None
        xml = record.xml if filters.stage == "harvested" else _furthest(traced)
        is_taken = filters.validity in ("all", "valid" if publication else "invalid") and (
            query == EVERYTHING or matches(query, _fields(xml, run, publication))
        )
        # No two inputs share a default id, so under those every record is kept.
        keeps_id = publication and filters.duplicates == "drop"
        taken_id = publication.id if publication and keeps_id else default_id(run, record.id)
        choices.append(
            Choice(
                publication.id if publication else None, Record(taken_id, xml) if is_taken else None
            )
        )
    return choices


def _furthest(traced: Trace) -> str:
    """The record as published, or else as it last was well-formed."""
    if isinstance(traced.outcome, Record):
        return traced.outcome.xml
    harvested, *later = (stage.xml for stage in traced.stages if stage.xml)
    return next(filter(_is_well_formed, reversed(later)), harvested)


def _is_well_formed(xml: str) -> bool:
    try:
        parse(xml)
    except XmlError:
        return False
    return True


def _fields(xml: str, run: Run, publication: Publication | None) -> Fields:
    identifiers = [run.identifier_prefix + publication.id] if publication else []
    sets = publication.sets if publication else ()
    return map_fields(parse(xml)) | labels_of(identifiers, sets, run.source, run.organization)
